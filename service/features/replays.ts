import { replayRoutes } from '../../api/routes/replays.ts';
import { uploadRoutes } from '../../api/routes/uploads.ts';
import { ReplayStore } from '../../producer/replay/replay-store.ts';
import { superviseReplays } from '../../producer/replay/supervisor.ts';
import { Uploads } from '../../producer/replay/uploads.ts';
import type { Feature } from './feature.ts';

export const replaysFeature: Feature = async ({ config, roles, log, store, files, settings, logger, signal }) => {
  const replays = new ReplayStore(store);
  const uploads = new Uploads({
    store,
    files,
    dataDir: config.dataDir,
    prefix: 'uploads/',
    limit: config.uploadLimitBytes,
  });
  const running = roles.has('producer')
    ? superviseReplays({ log, store, settings, replays, uploads }, logger, signal)
    : undefined;
  return {
    async routes(app) {
      await replayRoutes(uploads, replays)(app);
      await uploadRoutes(uploads, replays)(app);
    },
    stop: async () => running,
  };
};

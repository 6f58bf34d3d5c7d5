import { Option } from 'commander';
import { wholeNumber } from '../../cli/option-values.ts';
import type { Feature } from './feature.ts';

const MB = 1024 * 1024;

export const replaysFeature: Feature = {
  options: [
    new Option('--upload-limit <megabytes>', 'the largest file to take for a replay')
      .default(4096)
      .argParser(wholeNumber(1, 99_999_999)),
  ],
  async start({ options, roles, dataDir, log, store, settings, logger, signal }) {
    const { ReplayStore } = await import('../../producer/replay/replay-store.ts');
    const { superviseReplays } = await import('../../producer/replay/supervisor.ts');
    const { Uploads } = await import('../../producer/replay/uploads.ts');
    const { replayRoutes } = await import('../../api/routes/replays.ts');
    const { uploadRoutes } = await import('../../api/routes/uploads.ts');
    const replays = new ReplayStore(store);
    const uploads = new Uploads(store, dataDir, options.uploadLimit * MB);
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
  },
};

import { replayRoutes } from '../../api/routes/replays.ts';
import { type Survey, unscoredRoutes } from '../../api/routes/unscored.ts';
import { uploadRoutes } from '../../api/routes/uploads.ts';
import { ReplayStore } from '../../producer/replay/replay-store.ts';
import { superviseReplays } from '../../producer/replay/supervisor.ts';
import { Uploads } from '../../producer/replay/uploads.ts';
import { createScorerProvider } from '../../sentiment/load-scorer.ts';
import { surveyUnscored } from '../../sentiment/unscored-tally.ts';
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
  const scorers = createScorerProvider({ fallback: config.model, files });
  const survey: Survey = async (posts) => {
    const { model, corrections } = await settings.read();
    return surveyUnscored(await scorers(model, corrections), posts);
  };
  const running = roles.has('producer')
    ? superviseReplays({ log, store, settings, replays, uploads }, logger, signal)
    : undefined;
  return {
    async routes(app) {
      await replayRoutes(uploads, replays)(app);
      await uploadRoutes(uploads, replays, survey)(app);
      await unscoredRoutes(survey)(app);
    },
    stop: async () => running,
  };
};

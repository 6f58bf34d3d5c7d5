import { historyRoutes } from '../../api/routes/history/index.ts';
import { upgradeDemoTags } from '../../producer/demo/demo-tags.ts';
import { createScorerProvider } from '../../sentiment/load-scorer.ts';
import { ArchiveLeader } from '../../stream-processor/history/archive-leader.ts';
import { upgradeArchive } from '../../stream-processor/history/upgrade.ts';
import { readStorage } from '../storage-status.ts';
import type { Feature } from './feature.ts';

export const historyFeature: Feature = async (context) => {
  const { config, roles, log, store, files, settings, logger, signal } = context;
  const { retention, eraseWithinMs } = config.history;
  const isAlone = !config.cluster;
  const { editor, reader, exporter, sql } = context.archive;
  const scorers = createScorerProvider({ fallback: config.model, files });
  const leading = { store, files, log, settings, editor, scorers, retention, eraseWithinMs, logger, signal };
  await upgradeDemoTags(store, settings);
  if (roles.has('processor') || roles.has('api')) await upgradeArchive(leading);
  const leader = roles.has('processor') && ArchiveLeader.run(leading);
  const storage = (): ReturnType<typeof readStorage> => readStorage(config, store);
  return {
    routes: historyRoutes({
      reader,
      exporter,
      sql,
      store,
      files,
      settings,
      scorers,
      retention,
      storage,
      logger,
      signal,
    }),
    async stop() {
      await leader;
      if (leader) await ArchiveLeader.finish(leading, isAlone);
    },
  };
};

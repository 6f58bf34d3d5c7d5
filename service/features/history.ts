import { join } from 'node:path';
import { historyRoutes } from '../../api/routes/history/index.ts';
import { openArchive } from '../../storage/archive/open-archive.ts';
import { keepArchive } from '../../stream-processor/history/archive-leader.ts';
import type { Feature } from './feature.ts';

export const historyFeature: Feature = async ({ config, roles, log, store, settings, logger, signal }) => {
  const { retention, sqlLimits } = config.history;
  const { writer, close, ...reading } = await openArchive({
    folder: join(config.dataDir, 'archive'),
    store,
    logger,
    sqlLimits,
  });
  const keeping = roles.has('processor') && keepArchive({ store, log, settings, writer, retention, logger, signal });
  return {
    routes: historyRoutes({ ...reading, store, settings, retention, signal }),
    async stop() {
      await keeping;
      await close();
    },
  };
};

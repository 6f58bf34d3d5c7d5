import type { Logger } from '../../core/ports/logger.ts';
import type { Store } from '../../core/ports/store.ts';
import type { Routes } from '../app-type.ts';
import { modelRoutes } from '../routes/models.ts';
import { trainingFileRoutes, trainingJobRoutes } from '../routes/models-training.ts';
import { JobList } from './job-list.ts';
import { runJobs } from './job-runner.ts';
import { ModelLibrary, type ModelLibraryOptions } from './model-library.ts';
import { trainingUploads } from './training-uploads.ts';

export interface TrainingOptions extends ModelLibraryOptions {
  store: Store;
  logger: Logger;
  signal: AbortSignal;
}

export function startTraining(options: TrainingOptions): { routes: Routes; stop(): Promise<void> } {
  const { store, dataDir, logger, signal } = options;
  const models = new ModelLibrary(options);
  const training = { models, jobs: new JobList(store, dataDir), uploads: trainingUploads(store, dataDir) };
  const running = runJobs(training, store, logger, signal);
  const groups = [modelRoutes(models), trainingFileRoutes(training), trainingJobRoutes(training)];
  return {
    async routes(app) {
      for (const routes of groups) await app.register(async (scope) => routes(scope.withTypeProvider()));
    },
    stop: () => running,
  };
}

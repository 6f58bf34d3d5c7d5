import { modelRoutes } from '../../api/routes/models.ts';
import { trainingFileRoutes, trainingJobRoutes } from '../../api/routes/models-training.ts';
import { HubModels } from '../../training/hub-models.ts';
import { JobList } from '../../training/job-list.ts';
import { runJobs } from '../../training/job-runner.ts';
import { ModelLibrary } from '../../training/model-library.ts';
import { trainingUploads } from '../../training/training-uploads.ts';
import type { Feature } from './feature.ts';

export const trainingFeature: Feature = async ({ config, roles, store, files, settings, logger, signal }) => {
  if (!roles.has('api')) return {};
  const hub = new HubModels(store, signal);
  const models = new ModelLibrary({ store, settings, files, hub, fallback: config.model });
  const training = { models, jobs: new JobList(store, files), uploads: trainingUploads(store, files, config.dataDir) };
  const running = runJobs(training, store, logger, signal);
  const groups = [modelRoutes(models), trainingFileRoutes(training), trainingJobRoutes(training)];
  return {
    async routes(app) {
      for (const routes of groups) await app.register(async (scope) => routes(scope.withTypeProvider()));
    },
    stop: () => running.finally(() => hub.settled()),
  };
};

import type { Feature } from './feature.ts';

export const trainingFeature: Feature = async ({ config, roles, store, settings, logger, signal }) => {
  if (!roles.has('api')) return {};
  const { startTraining } = await import('../../api/training/start-training.ts');
  return startTraining({ store, settings, dataDir: config.dataDir, fallback: config.model, logger, signal });
};

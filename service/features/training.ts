import type { Feature } from './feature.ts';

export const trainingFeature: Feature = {
  options: [],
  async start({ options, roles, dataDir, store, settings, logger, signal }) {
    if (!roles.has('api')) return {};
    const { startTraining } = await import('../../api/training/start-training.ts');
    return startTraining({ store, settings, dataDir, fallback: options.model, logger, signal });
  },
};

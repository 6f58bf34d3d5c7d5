import type { Feature } from './feature.ts';

export const trainingFeature: Feature = { options: [], start: async () => ({}) };

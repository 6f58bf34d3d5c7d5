import type { Feature } from './feature.ts';

export const scoringFeature: Feature = { options: [], start: async () => ({}) };

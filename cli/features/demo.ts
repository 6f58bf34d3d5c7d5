import type { Feature } from './feature.ts';

export const demoFeature: Feature = { options: [], start: async () => ({}) };

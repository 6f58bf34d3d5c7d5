import type { Feature } from './feature.ts';

export const historyFeature: Feature = { options: [], start: async () => ({}) };

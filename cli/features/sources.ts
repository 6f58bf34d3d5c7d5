import type { Feature } from './feature.ts';

export const sourcesFeature: Feature = { options: [], start: async () => ({}) };

import type { Feature } from './feature.ts';

export const replaysFeature: Feature = { options: [], start: async () => ({}) };

import type { Feature } from './feature.ts';

export const alertsFeature: Feature = { options: [], start: async () => ({}) };

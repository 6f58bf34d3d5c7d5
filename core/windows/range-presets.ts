import { DAY, HOUR, MINUTE } from '../base/time.ts';

/** The lengths of the ranges that end at a stream's clock. */
export const PRESETS = {
  '5m': 5 * MINUTE,
  '15m': 15 * MINUTE,
  '1h': HOUR,
  '6h': 6 * HOUR,
  '24h': DAY,
  '7d': 7 * DAY,
  '30d': 30 * DAY,
  all: Infinity,
};
export type Preset = keyof typeof PRESETS;

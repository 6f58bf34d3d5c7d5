import { TagpulseError } from '../../core/base/errors.ts';
import { MINUTE, SECOND } from '../../core/base/time.ts';
import type { Pace } from '../../core/wire/replays.ts';

const DEFAULT_DURATION = 2 * MINUTE;

export interface Contents {
  count: number;
  span: number;
  hasUntimed: boolean;
}

/** When a post is due, in milliseconds on a clock whose zero does not matter. */
export type Schedule = (time: number | null, index: number) => number;

export function checkPace({ speed, rate }: Pace): void {
  if (speed !== undefined && rate !== undefined)
    throw new TagpulseError('invalid_request', 'Give a speed or a rate, not both');
}

export function scheduleOf({ speed, rate }: Pace, { count, span, hasUntimed }: Contents): Schedule {
  if (speed === 'max') return () => 0;
  if (rate !== undefined) return (_, index) => (index * SECOND) / rate;
  if (typeof speed === 'number' && !hasUntimed) return (time) => (time ?? 0) / speed;
  // Spacing posts evenly keeps a stray date, or a silent month, from using up the two minutes.
  const duration = hasUntimed ? Math.min(DEFAULT_DURATION, count * SECOND) : Math.min(DEFAULT_DURATION, span);
  return (_, index) => (index * duration) / count;
}

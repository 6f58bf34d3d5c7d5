import { DAY, HOUR, MINUTE, SECOND } from '../base/time.ts';

/** Finest first. Each divides the next. */
export const STEPS = ['5s', '1m', '15m', '1h', '1d'] as const;
export type Step = (typeof STEPS)[number];

export const STEP_MS: Record<Step, number> = {
  '5s': 5 * SECOND,
  '1m': MINUTE,
  '15m': 15 * MINUTE,
  '1h': HOUR,
  '1d': DAY,
};

/** Part of the stored format. One 32-bit mask can name a block's windows. */
export const WINDOWS_PER_BLOCK = 32;

export function windowStart(time: number, step: Step): number {
  return Math.floor(time / STEP_MS[step]) * STEP_MS[step];
}

export function blockOf(time: number, step: Step): number {
  return Math.floor(time / (STEP_MS[step] * WINDOWS_PER_BLOCK));
}

export function blockStart(block: number, step: Step): number {
  return block * STEP_MS[step] * WINDOWS_PER_BLOCK;
}

/** Round lengths below a day, shortest first, for charts that are not drawn from windows. */
export const ROUND_STEPS_MS = [
  ...[1, 5, 15, 30].map((count) => count * SECOND),
  ...[1, 2, 5, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
];

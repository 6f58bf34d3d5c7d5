import type { Span, Timeframe } from '../timeline/range.ts';

/** A point stands in the middle of its window. */
export function timeOf(frame: Timeframe, index: number): number {
  return frame.from + (index + 0.5) * frame.width;
}

/** How far along the axis a time lies, kept within it. */
export function percentOf({ from, to }: Span, time: number): number {
  return Math.max(0, Math.min(100, (100 * (time - from)) / (to - from)));
}

export function bandOf(frame: Span, { from, to }: Span): { left: string; right: string } {
  return { left: `${percentOf(frame, from)}%`, right: `${100 - percentOf(frame, to)}%` };
}

import { sumOf } from '../core/base/lists.ts';
import type { Gap, GapReason, Span } from './model.ts';
import { lengthOf, overlapOf } from './periods.ts';

/** Where the median step has this many posts, one without any is hardly chance. */
const BUSY_STEP = 20;
/** No first post falls on the very start of a period, and sources reconnect. So much may be lost to such reasons. */
const SLACK = 0.02;
const TOLERATED: readonly GapReason[] = ['source', 'notBegun', 'ended', 'silent'];

export function gapsAround({ from, to }: Span): Gap[] {
  return [
    { from: -Infinity, to: from, reason: 'notBegun' },
    { from: to, to: Infinity, reason: 'ended' },
  ];
}

/** `steps` count all posts, whatever their tags. */
export function silences(steps: ReadonlyArray<Span & { count: number }>): Gap[] {
  const median = steps.map(({ count }) => count).sort((a, b) => a - b)[steps.length >> 1] ?? 0;
  const gaps: Gap[] = [];
  if (median < BUSY_STEP) return gaps;
  for (const { from, to } of steps.filter(({ count }) => count === 0)) {
    const last = gaps.at(-1);
    if (last?.to === from) last.to = to;
    else gaps.push({ from, to, reason: 'silent' });
  }
  return gaps;
}

/** A lack of posts that the archive can explain, such as by expiry, needs no guess at a reason. */
export function mergeGaps(known: readonly Gap[], inferred: readonly Gap[]): Gap[] {
  const isExplained = (gap: Gap): boolean => known.some(({ from, to }) => from <= gap.from && to >= gap.to);
  return [...known, ...inferred.filter((gap) => !isExplained(gap))];
}

export function reasonsIn(span: Span, gaps: readonly Gap[]): GapReason[] {
  const within = gaps.filter((gap) => overlapOf(gap, span) > 0);
  const grave = within.filter(({ reason }) => !TOLERATED.includes(reason));
  const isSlight = sumOf(within, (gap) => overlapOf(gap, span)) <= SLACK * lengthOf(span);
  return [...new Set((isSlight ? grave : within).map(({ reason }) => reason))];
}

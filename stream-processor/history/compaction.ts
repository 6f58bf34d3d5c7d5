import { groupBy, sumOf } from '../../core/base/lists.ts';
import { SECOND } from '../../core/base/time.ts';
import type { Segment } from '../../core/ports/catalog.ts';
import { SEGMENT_LIMITS, takeOneSegment } from '../segment-size.ts';
import { type Job, type LeaderContext, rewriteSegments } from './leader-context.ts';

/** Segments are merged with others of their size, this many at a time, so that a post is rewritten only a few times. */
const FAN_IN = 8;
const QUIET_MS = 30 * SECOND;

function isFull(segments: readonly Segment[]): boolean {
  const [rows, bytes] = [sumOf(segments, ({ rows }) => rows), sumOf(segments, ({ bytes }) => bytes)];
  return rows >= SEGMENT_LIMITS.rows / 2 || bytes >= SEGMENT_LIMITS.bytes / 2;
}

/** The segments of one stream to merge next, if any. Those that wait for a backfill or a rescoring are left to it. */
export function chooseMerge(
  segments: readonly Segment[],
  waits: (segment: Segment) => boolean,
  now: number,
): Segment[] | undefined {
  const small = segments
    .filter((segment) => !isFull([segment]) && !waits(segment))
    .sort((a, b) => a.createdAt - b.createdAt);
  const isQuiet = segments.every((segment) => now - segment.createdAt >= QUIET_MS && !waits(segment));
  const tiers = groupBy(small, ({ rows }) => Math.floor(Math.log2(rows) / Math.log2(FAN_IN)));
  const chosen = isQuiet ? small : [...tiers.values()].find((tier) => tier.length >= FAN_IN || isFull(tier));
  return chosen && chosen.length > 1 ? takeOneSegment(chosen, (segment) => segment) : undefined;
}

export function compaction(context: LeaderContext): Job {
  return async (state) => {
    const waits = (segment: Segment): boolean => state.needsBackfill(segment) || segment.rescoreFrom !== undefined;
    const chosen = chooseMerge(state.readable, waits, Date.now());
    if (chosen) await rewriteSegments(context, state, chosen, { tagVersion: state.tagVersion });
    return chosen !== undefined;
  };
}

import { SECOND } from '../../core/base/time.ts';
import type { ArchivePart } from '../../core/ports/store.ts';
import { groupBy, type LeaderContext, PART_LIMITS, replaceParts, takeOnePart } from './leader-context.ts';

/** Parts are merged with others of their size, this many at a time, so that a post is rewritten only a few times. */
const FAN_IN = 8;
const QUIET_MS = 30 * SECOND;

function isFull({ rows, bytes }: Pick<ArchivePart, 'rows' | 'bytes'>): boolean {
  return rows >= PART_LIMITS.rows / 2 || bytes >= PART_LIMITS.bytes / 2;
}

function fillsPart(parts: readonly ArchivePart[]): boolean {
  const sum = (field: 'rows' | 'bytes'): number => parts.reduce((total, part) => total + part[field], 0);
  return isFull({ rows: sum('rows'), bytes: sum('bytes') });
}

/** The parts of one stream to merge next, if any. Those that wait for a backfill are left to it. */
export function chooseMerge(parts: readonly ArchivePart[], tagVersion: number, now: number): ArchivePart[] | undefined {
  const small = parts
    .filter((part) => part.tagVersion === tagVersion && !isFull(part))
    .sort((a, b) => a.createdAt - b.createdAt);
  const isQuiet = parts.every((part) => part.tagVersion === tagVersion && now - part.createdAt >= QUIET_MS);
  const tiers = groupBy(small, (part) => String(Math.floor(Math.log2(part.rows) / Math.log2(FAN_IN))));
  const chosen = isQuiet ? small : [...tiers.values()].find((tier) => tier.length >= FAN_IN || fillsPart(tier));
  return chosen && chosen.length > 1 ? takeOnePart(chosen) : undefined;
}

/** Does one merge. True if there was one to do. */
export async function compact(
  term: LeaderContext,
  parts: readonly ArchivePart[],
  tagVersion: number,
): Promise<boolean> {
  const chosen = chooseMerge(parts, tagVersion, Date.now());
  if (chosen) await replaceParts(term, chosen, [await term.writer.merge(chosen)]);
  return chosen !== undefined;
}

import type { ArchiveWriter } from '../../core/ports/archive.ts';
import type { ArchivePart, ArchiveSwap, Lease, Store } from '../../core/ports/store.ts';

/** One process's time as keeper of the archive. */
export interface LeaderContext {
  store: Store;
  writer: ArchiveWriter;
  lease: Lease;
  /** Aborts when the lease is lost or the service stops. */
  signal: AbortSignal;
  onSwap(): void;
}

/** A part is full at half of either limit. Small enough that rewriting one is a short job. */
export const PART_LIMITS = { rows: 131_072, bytes: 24 * 1024 * 1024 };

/** False if the store refused, because something changed meanwhile. The work is then found and done again. */
export async function swap(
  { store, writer, lease, onSwap }: LeaderContext,
  change: Pick<ArchiveSwap, 'stream' | 'addParts'> & Partial<ArchiveSwap>,
): Promise<boolean> {
  const swapped = await store.swapArchive({ removeBatches: [], removeParts: [], ...change, lease });
  if (swapped) {
    onSwap();
  } else {
    // A write that was sent twice is refused the second time, though it took effect.
    const listed = new Set((await store.parts()).map((part) => part.name));
    await writer.discard(change.addParts.filter((part) => !listed.has(part.name)));
  }
  return swapped;
}

export function replaceParts(
  term: LeaderContext,
  old: readonly ArchivePart[],
  addParts: ArchivePart[],
): Promise<boolean> {
  return swap(term, { stream: old[0].stream, removeParts: old.map((part) => part.name), addParts });
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** The longest start of the list that fits in one part, and at least one item. */
export function takeOnePart<T extends { rows: number; bytes: number }>(items: readonly T[]): T[] {
  let [rows, bytes] = [0, 0];
  const end = items.findIndex((item, index) => {
    rows += item.rows;
    bytes += item.bytes;
    return index > 0 && (rows > PART_LIMITS.rows || bytes > PART_LIMITS.bytes);
  });
  return items.slice(0, end < 0 ? undefined : end);
}

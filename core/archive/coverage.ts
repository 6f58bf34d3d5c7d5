import { Collection } from '../documents/collection.ts';
import { isRunning, readRescoring } from '../documents/rescoring-records.ts';
import type { Catalog, PendingTotal, Segment } from '../ports/catalog.ts';
import type { DocumentStore } from '../ports/store.ts';
import type { StreamRecord } from '../streams/stream.ts';
import type { Lack } from '../wire/storage.ts';

/** What a stream has counted but can never count again. */
export interface Losses {
  /** Tells a stream from a later one of the same name. */
  streamCreatedAt: number;
  /** Posts before `before` are gone, or have lost their text, and no series after `tagVersion` has counted them. */
  uncountable: Array<{ tagVersion: number; before: number }>;
  expiredBefore?: number;
  /** Posts before this that matched no tag were never archived. */
  unmatchedBefore?: number;
}

/** Posts that left the archive, posts that never entered it, or only their text. */
export type LossKind = 'expired' | 'unmatched' | 'text';

export interface Period {
  from: number;
  to: number;
  reason: Lack;
}

export function lossCollection(store: DocumentStore): Collection<Losses> {
  return new Collection(store, '_losses');
}

function lossesOf(stream: StreamRecord, stored: Losses | undefined): Losses {
  return stored?.streamCreatedAt === stream.createdAt ? stored : { streamCreatedAt: stream.createdAt, uncountable: [] };
}

export async function readLosses(store: DocumentStore, stream: StreamRecord): Promise<Losses> {
  return lossesOf(stream, await lossCollection(store).get(stream.name));
}

/** Call it before the posts go: a crash between the two then says too little is known, never too much. */
export async function noteLoss(
  store: DocumentStore,
  stream: StreamRecord,
  { tagVersion, before, kind }: { tagVersion: number; before: number; kind: LossKind },
): Promise<void> {
  await lossCollection(store).update(stream.name, (stored) => {
    const losses = lossesOf(stream, stored);
    const isKnown = losses.uncountable.some((loss) => loss.tagVersion <= tagVersion && loss.before >= before);
    const others = losses.uncountable.filter((loss) => loss.tagVersion < tagVersion || loss.before > before);
    return {
      ...losses,
      uncountable: isKnown ? losses.uncountable : [...others, { tagVersion, before }],
      ...(kind !== 'text' && { [`${kind}Before`]: Math.max(losses[`${kind}Before`] ?? before, before) }),
    };
  });
}

/** Says for which times a stream's series are counted in full. */
export class Coverage {
  readonly losses: Losses;
  readonly segments: readonly Segment[];
  readonly pending: readonly PendingTotal[];
  /** Its counts are then whole, but old and new scores are mixed. */
  readonly isRescoring: boolean;
  readonly #stream: StreamRecord;

  private constructor(
    stream: StreamRecord,
    pending: PendingTotal[],
    segments: Segment[],
    losses: Losses,
    isRescoring: boolean,
  ) {
    this.#stream = stream;
    this.isRescoring = isRescoring;
    this.pending = pending.filter((total) => total.stream === stream.name);
    this.segments = segments.filter((segment) => segment.stream === stream.name);
    this.losses = losses;
  }

  /** Posts move from pending batches to segments and then out, so reading in that order misses none. */
  static async read(store: Catalog & DocumentStore, stream: StreamRecord): Promise<Coverage> {
    // First, so that a rescoring which ends meanwhile cannot pass its replaced segments for current.
    const isRescoring = isRunning(await readRescoring(store, stream));
    const pending = await store.pendingTotals();
    const segments = await store.segments();
    return new Coverage(stream, pending, segments, await readLosses(store, stream), isRescoring);
  }

  /** A series cannot be counted in full before this time. Without an argument, one that is yet to be made. */
  countableFrom(series = Infinity): number {
    const missed = this.losses.uncountable.filter(({ tagVersion }) => tagVersion < series);
    return Math.max(-Infinity, ...missed.map(({ before }) => before));
  }

  /** Why any of these tags has windows in the range that are not final. A reason may be repeated. */
  lacks(tags: ReadonlyArray<{ series: number }>, range: { from?: number; to?: number }): Lack[] {
    const reasons = tags.flatMap(({ series }) => this.unknown(series, range)).map(({ reason }) => reason);
    return this.isRescoring ? [...reasons, 'rescoring'] : reasons;
  }

  /** The periods that overlap the range. One for a backfill spans all that it has yet to do. */
  unknown(series: number, { from = -Infinity, to = Infinity }: { from?: number; to?: number } = {}): Period[] {
    const periods: Period[] = [{ from: -Infinity, to: this.countableFrom(series), reason: 'expired' }];
    const filling: Period = { from: Infinity, to: -Infinity, reason: 'backfill' };
    for (const { tagVersion, damage, firstTime, lastTime } of this.segments) {
      if (tagVersion >= series) continue;
      if (damage) periods.push({ from: firstTime, to: lastTime + 1, reason: 'damaged' });
      else Object.assign(filling, { from: Math.min(filling.from, firstTime), to: Math.max(filling.to, lastTime + 1) });
    }
    if (this.pending.some(({ tagVersion }) => tagVersion < series)) {
      Object.assign(filling, { from: -Infinity, to: Math.max(filling.to, (this.#stream.lastTime ?? Date.now()) + 1) });
    }
    return [...periods, filling].filter((period) => Math.max(period.from, from) < Math.min(period.to, to));
  }
}

import { MOST_DELETIONS } from '../../core/archive/deletion-list.ts';
import { HOUR, SECOND } from '../../core/base/time.ts';
import { Collection } from '../../core/documents/collection.ts';
import type { DocumentStore } from '../../core/ports/store.ts';
import type { LeaderContext, StreamState } from './leader-context.ts';

/** A pass rests this many times as long as it worked. Readers hide the posts meanwhile. */
const REST_FACTOR = 1000;
/** Rest that was not needed is saved up to this much, so that an occasional deletion is erased at once. */
const SAVED_REST_MS = 4 * HOUR;
const LEAST_REST_MS = 10 * SECOND;
/** The remainder of the deadline is for the pass itself, and for the replaced files to be swept. */
const START_BY_SHARE = 0.9;

interface ErasureRecord {
  restUntil: number;
  /** Every file's `tags` column is up to date with this tag version. */
  listedVersion: number;
  /** When a later one was first seen. */
  outdatedSince?: number;
}

export interface PassPlan {
  startedAt: number;
  /** Whether it also rewrites segments only for their `tags` column. */
  withTags: boolean;
  tagVersion: number;
}

const NEW_RECORD: ErasureRecord = { restUntil: 0, listedVersion: 0 };

export function erasureCollection(store: DocumentStore): Collection<ErasureRecord> {
  return new Collection(store, '_erasure');
}

/** Says when a stream's files are next rewritten: as seldom as the deadline allows, if that is costly. */
export class ErasureSchedule {
  readonly #context: LeaderContext;
  readonly #stream: string;
  readonly #settlingMs: number;
  readonly #records: Collection<ErasureRecord>;
  #lastStart = -Infinity;
  #lastEnd = -Infinity;

  /** A deletion is forgotten by the first pass that starts `settlingMs` after it. */
  constructor(context: LeaderContext, stream: string, settlingMs: number) {
    this.#context = context;
    this.#stream = stream;
    this.#settlingMs = settlingMs;
    this.#records = erasureCollection(context.store);
  }

  async planIfDue(state: StreamState): Promise<PassPlan | undefined> {
    const now = Date.now();
    const startBy = this.#context.eraseWithinMs * START_BY_SHARE;
    if (now - this.#lastEnd < Math.min(LEAST_REST_MS, startBy)) return undefined;
    const record = (await this.#records.get(this.#stream)) ?? NEW_RECORD;
    const { tagVersion } = state;
    if (record.outdatedSince === undefined && record.listedVersion !== tagVersion) {
      await this.#records.set(this.#stream, { ...record, outdatedSince: now });
    }
    const withTags =
      now - (record.outdatedSince ?? now) >= startBy && !state.readable.some((segment) => state.needsBackfill(segment));
    return withTags || (await this.#areDeletionsDue(record, now, startBy))
      ? { startedAt: now, withTags, tagVersion }
      : undefined;
  }

  async notePass({ startedAt, withTags, tagVersion }: PassPlan, busyMs: number): Promise<void> {
    const now = Date.now();
    [this.#lastStart, this.#lastEnd] = [startedAt, now];
    await this.#records.update(this.#stream, (record = NEW_RECORD) => {
      const restUntil = Math.max(record.restUntil, now - SAVED_REST_MS) + Math.round(busyMs * REST_FACTOR);
      const rested = { ...record, restUntil: Math.min(restUntil, now + this.#context.eraseWithinMs) };
      return withTags ? { ...rested, listedVersion: tagVersion, outdatedSince: undefined } : rested;
    });
  }

  async #areDeletionsDue({ restUntil }: ErasureRecord, now: number, startBy: number): Promise<boolean> {
    const { store } = this.#context;
    const [oldest] = await store.deletions(this.#stream, 1);
    if (!oldest) return false;
    if (now - oldest.addedAt >= startBy && oldest.addedAt >= this.#lastStart) return true;
    if ((await store.deletionCount(this.#stream)) >= MOST_DELETIONS / 2) return true;
    if (now < restUntil && now - oldest.addedAt < startBy) return false;
    // Those that the last pass erased need another only to be forgotten.
    return (
      now - oldest.addedAt > this.#settlingMs || (await store.deletions(this.#stream, 1, this.#lastStart)).length > 0
    );
  }
}

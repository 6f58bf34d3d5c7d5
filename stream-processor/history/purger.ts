import { MINUTE, SECOND } from '../../core/base/time.ts';
import type { PostLog } from '../../core/ports/log.ts';
import type { ArchivePart, Timeline } from '../../core/ports/store.ts';
import { isDeleted } from '../../core/posts/deletions.ts';
import { EARLIEST_TIME } from '../../core/posts/post.ts';
import type { Tag } from '../../core/settings/settings.ts';
import { blockOf, STEPS } from '../../core/windows/steps.ts';
import type { Sample } from '../../core/windows/window.ts';
import { eraseFromPart, eraseSamples, type SampleTest } from './erase.ts';
import type { LeaderContext } from './leader-context.ts';

const DELETIONS_PER_PURGE = 100_000;
/** A purge reads every part's ids, so it rests many times as long as it took. Readers hide the posts meanwhile. */
const REST_FACTOR = 20;
const MIN_REST_MS = 10 * SECOND;
/** A deletion can overtake its post, which a source may still hold unsent. */
const SOURCE_DELAY_MS = MINUTE;

/** A moment, and what must be seen to pass before every post accepted by then is in a part. */
interface Barrier {
  at: number;
  logEnds: number[];
  batches?: Set<string>;
}

export interface PurgeInput {
  parts: readonly ArchivePart[];
  tags: readonly Tag[];
  /** Posts before this may have left the archive, though not the samples. */
  archivedSince: number;
}

/** Takes one stream's deleted posts out of its parts and samples for good. */
export class Purger {
  readonly #term: LeaderContext;
  readonly #log: PostLog;
  readonly #stream: string;
  #restUntil = 0;
  #barrier: Barrier | undefined;

  constructor(term: LeaderContext, log: PostLog, stream: string) {
    this.#term = term;
    this.#log = log;
    this.#stream = stream;
  }

  /** Once this is true, read the list of parts afresh and call `purge`. */
  async isReady(): Promise<boolean> {
    const { store } = this.#term;
    if (!this.#barrier) {
      if (performance.now() < this.#restUntil || (await store.deletions(this.#stream, 1)).length === 0) return false;
      this.#barrier = { at: Date.now(), logEnds: await this.#log.ends() };
    }
    const barrier = this.#barrier;
    if (!barrier.batches) {
      const offsets = await store.offsets();
      if (barrier.logEnds.some((end, partition) => (offsets.get(partition) ?? 0) < end)) return false;
    }
    const waiting = (await store.outbox()).filter(({ stream }) => stream === this.#stream).map(({ id }) => id);
    barrier.batches ??= new Set(waiting);
    return !waiting.some((id) => barrier.batches?.has(id));
  }

  async purge({ parts, tags, archivedSince }: PurgeInput): Promise<void> {
    const { store, signal } = this.#term;
    const started = performance.now();
    const settledBefore = (this.#barrier?.at ?? 0) - SOURCE_DELAY_MS;
    this.#barrier = undefined;
    const deletions = await store.deletions(this.#stream, DELETIONS_PER_PURGE);
    const ids = deletions.map(({ id }) => id);
    const deleted = new Set(ids);
    const isErased = (sample: Sample): boolean => isDeleted(sample.id, deleted);
    for (const part of parts) {
      signal.throwIfAborted();
      if (!(await eraseFromPart(this.#term, part, tags, { of: 'ids', ids }, isErased))) return;
    }
    for (const { series } of archivedSince > -Infinity ? tags : []) {
      for (const step of STEPS)
        await this.#eraseUnarchived({ stream: this.#stream, series, step }, archivedSince, isErased);
    }
    const settled = deletions.filter(({ addedAt }) => addedAt < settledBefore).map(({ id }) => id);
    if (settled.length > 0) await store.removeDeletions(this.#stream, settled);
    const hasBacklog = settled.length === DELETIONS_PER_PURGE;
    const rest = hasBacklog ? 0 : Math.max(MIN_REST_MS, (performance.now() - started) * REST_FACTOR);
    this.#restUntil = performance.now() + rest;
  }

  /** Coarse windows outlive the archive, so nothing says which of them hold a post. All are searched. */
  async #eraseUnarchived(timeline: Timeline, before: number, isErased: SampleTest): Promise<void> {
    const last = blockOf(before, timeline.step);
    for (let first = blockOf(EARLIEST_TIME, timeline.step); first <= last; ) {
      const [next] = await this.#term.store.readChunks(timeline, first, last, 1);
      if (!next) return;
      await eraseSamples(this.#term, timeline, next.block, isErased);
      first = next.block + 1;
    }
  }
}

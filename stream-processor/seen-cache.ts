import type { Commit, CommitStore } from '../core/ports/store.ts';
import { SeenIds, seenLimitFor } from './seen-ids.ts';

const MEMORY_LIMIT = 160 * 1024 * 1024;

/** The seen ids of the streams in use. Others stay in the store until a post needs them. */
export class SeenCache {
  readonly limit: number;
  readonly #store: CommitStore;
  /** Least recently used first. */
  readonly #sets = new Map<string, SeenIds>();

  constructor(store: CommitStore, partitions: number) {
    this.#store = store;
    this.limit = seenLimitFor(partitions);
  }

  has(stream: string, partition: number): boolean {
    return this.#sets.has(`${partition}:${stream}`);
  }

  async get(stream: string, partition: number): Promise<SeenIds> {
    const key = `${partition}:${stream}`;
    const seen = this.#sets.get(key) ?? new SeenIds(this.limit, await this.#store.seenFingerprints(stream, partition));
    this.#sets.delete(key);
    this.#sets.set(key, seen);
    return seen;
  }

  /** Frees memory, but never of sets with ids that the store does not have yet. */
  trim(uncommitted: ReadonlySet<SeenIds>): void {
    let bytes = 0;
    for (const seen of this.#sets.values()) bytes += seen.bytes;
    for (const [key, seen] of this.#sets) {
      if (bytes <= MEMORY_LIMIT) return;
      if (uncommitted.has(seen)) continue;
      bytes -= seen.bytes;
      this.#sets.delete(key);
    }
  }

  /** Goes back to what the store has, given all commits that took ids and were not accepted, without loading it again. */
  rollBack(commits: readonly Commit[]): void {
    for (const seen of this.#sets.values()) seen.forget(seen.takeFresh());
    for (const { stream, seen } of commits.flatMap(({ streams }) => streams)) {
      for (const { partition, fingerprints } of seen) this.#sets.get(`${partition}:${stream}`)?.forget(fingerprints);
    }
  }

  clear(): void {
    this.#sets.clear();
  }
}

import { Wakeup } from '../core/async/wakeup.ts';
import { sleep } from '../core/base/time.ts';
import type { StreamCommit } from '../core/ports/store.ts';
import type { Timeline, WindowStore } from '../core/ports/windows.ts';
import { encodeChunk, isPacked, mergeChunks, References } from '../core/windows/chunk-codec.ts';

const CHUNKS_BEFORE_MERGE = 12;
const MAX_TRACKED_BLOCKS = 200_000;
const MAX_DUE_BLOCKS = 50_000;
/** How many times as long as a merge took the merger rests after it. */
const REST = { catchingUp: 30, otherwise: 2 };

/** Samples that the merge does not keep are freed. If another process is first, that has done the work. */
export async function mergeBlock(store: WindowStore, timeline: Timeline, block: number): Promise<void> {
  const remove = (await store.readChunks(timeline, block, block)).filter((chunk) => !isPacked(chunk));
  if (remove.length < 2) return;
  const references = new References().release(remove);
  const add = [encodeChunk(mergeChunks(remove), timeline.step, references)];
  await store.swapChunks(timeline, { remove, add, references: references.list() });
}

/** Merges blocks that have gathered many chunks. It changes no result, only how much a reader must fetch. */
export class BlockMerger {
  readonly #store: WindowStore;
  readonly #due = new Map<string, { timeline: Timeline; block: number }>();
  readonly #work = new Wakeup();
  readonly #appends = new Map<string, Map<number, number>>();
  #trackedBlocks = 0;

  constructor(store: WindowStore) {
    this.#store = store;
  }

  noteCommitted({ stream, windows }: Pick<StreamCommit, 'stream' | 'windows'>): void {
    if (this.#trackedBlocks > MAX_TRACKED_BLOCKS) {
      this.#appends.clear();
      this.#trackedBlocks = 0;
    }
    for (const { series, step, chunks } of windows.timelines) {
      const key = `${series}:${step}:${stream}`;
      const appends = this.#appends.get(key) ?? new Map<number, number>();
      this.#appends.set(key, appends);
      for (const { block } of chunks) {
        const count = (appends.get(block) ?? 0) + 1;
        if (count === 1) this.#trackedBlocks++;
        appends.set(block, count);
        if (count % CHUNKS_BEFORE_MERGE === 0 && this.#due.size < MAX_DUE_BLOCKS) {
          this.#due.set(`${block}:${key}`, { timeline: { stream, series, step }, block });
        }
      }
    }
    if (this.#due.size > 0) this.#work.wakeAll();
  }

  async run(signal: AbortSignal, isCatchingUp: () => boolean): Promise<void> {
    signal.addEventListener('abort', () => this.#work.wakeAll());
    while (!signal.aborted) {
      if (this.#due.size === 0) await this.#work.wait(60_000);
      for (const [key, { timeline, block }] of this.#due) {
        if (signal.aborted) return;
        this.#due.delete(key);
        const started = performance.now();
        // The processor reports a store that is down, and a later merge covers this one.
        await mergeBlock(this.#store, timeline, block).catch(() => undefined);
        const rest = (performance.now() - started) * (isCatchingUp() ? REST.catchingUp : REST.otherwise);
        await sleep(Math.min(rest, 1000), signal);
      }
    }
  }
}

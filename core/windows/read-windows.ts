import type { Chunk, Timeline, WindowStore } from '../ports/windows.ts';
import { EARLIEST_TIME, LATEST_TIME } from '../posts/post.ts';
import { windowsOf } from './chunk-codec.ts';
import { blockOf, windowStart } from './steps.ts';
import type { Window } from './window.ts';

const CHUNKS_PER_READ = 200;

export type ChunkSource = Pick<WindowStore, 'readChunks'>;

export interface TimeRange {
  /** Included. A window that holds this time is in the range. */
  from?: number;
  /** Excluded. */
  to?: number;
}

/** The chunks of the blocks that the range touches, oldest first, a few whole blocks at a time. */
export async function* readBlocks(store: ChunkSource, timeline: Timeline, range: TimeRange): AsyncGenerator<Chunk[]> {
  const lastBlock = blockOf((range.to ?? LATEST_TIME + 1) - 1, timeline.step);
  let block = blockOf(range.from ?? EARLIEST_TIME, timeline.step);
  while (block <= lastBlock) {
    let chunks = await store.readChunks(timeline, block, lastBlock, CHUNKS_PER_READ);
    if (chunks.length < CHUNKS_PER_READ) {
      block = lastBlock + 1;
    } else {
      // The limit may have cut the last block, and a block is right only when it is read in one piece.
      const cut = chunks[chunks.length - 1].block;
      chunks = chunks.filter((chunk) => chunk.block !== cut).concat(await store.readChunks(timeline, cut, cut));
      block = cut + 1;
    }
    if (chunks.length > 0) yield chunks;
  }
}

export function within(
  { step }: Timeline,
  { from = -Infinity, to = Infinity }: TimeRange,
): (window: Window) => boolean {
  const first = windowStart(from, step);
  return ({ start }) => start >= first && start < to;
}

/** The non-empty windows in the range, oldest first, a few blocks at a time, without their samples. */
export async function* readWindows(
  store: ChunkSource,
  timeline: Timeline,
  range: TimeRange = {},
): AsyncGenerator<Window[]> {
  for await (const chunks of readBlocks(store, timeline, range)) {
    const windows = windowsOf(chunks, false).filter(within(timeline, range));
    if (windows.length > 0) yield windows;
  }
}

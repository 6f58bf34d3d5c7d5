import type { DeletionStore, Timeline, WindowStore } from '../ports/store.ts';
import { deletionsOf, isDeleted } from '../posts/deletions.ts';
import { EARLIEST_TIME, LATEST_TIME } from '../posts/post.ts';
import { encodeChunk, mergeChunks } from './chunk-codec.ts';
import { blockOf, windowStart } from './steps.ts';
import type { Sample, Window } from './window.ts';

const CHUNKS_PER_READ = 200;

export interface TimeRange {
  /** Included. A window that holds this time is in the range. */
  from?: number;
  /** Excluded. */
  to?: number;
}

/** The non-empty windows in the range, oldest first, a few blocks at a time. Samples are as stored. */
export async function* readWindows(
  store: WindowStore,
  timeline: Timeline,
  range: TimeRange = {},
): AsyncGenerator<Window[]> {
  const from = windowStart(range.from ?? EARLIEST_TIME, timeline.step);
  const to = range.to ?? LATEST_TIME + 1;
  const lastBlock = blockOf(to - 1, timeline.step);
  let block = blockOf(from, timeline.step);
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
    const windows = mergeChunks(chunks).filter((window) => window.start >= from && window.start < to);
    if (windows.length > 0) yield windows;
  }
}

/** Takes the samples that their authors deleted out of windows that are about to be shown. */
export async function hideDeletedSamples(
  store: DeletionStore,
  stream: string,
  windows: readonly Window[],
): Promise<void> {
  const ids = windows.flatMap((window) => window.samples().flatMap((sample) => deletionsOf(sample.id)));
  const deleted = ids.length > 0 ? await store.deletedAmong(stream, ids) : new Set<string>();
  if (deleted.size === 0) return;
  for (const window of windows) window.keepSamples((sample) => !isDeleted(sample.id, deleted));
}

/**
 * Merges a block's chunks into one, leaving out any samples that fail `keep`.
 * False if another process rewrote the block meanwhile.
 */
export async function rewriteBlock(
  store: WindowStore,
  timeline: Timeline,
  block: number,
  keep?: (sample: Sample) => boolean,
): Promise<boolean> {
  const chunks = await store.readChunks(timeline, block, block);
  if (chunks.length < (keep ? 1 : 2)) return true;
  const windows = mergeChunks(chunks);
  if (keep) for (const window of windows) window.keepSamples(keep);
  return store.replaceChunks(timeline, chunks, encodeChunk(windows, timeline.step));
}

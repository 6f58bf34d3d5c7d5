import type { Step } from '../windows/steps.ts';

/** The windows of one tag's query, in one stream, at one step. */
export interface Timeline {
  stream: string;
  series: number;
  step: Step;
}

/** Changes to the windows of one block. A block's windows are the merge of all its chunks. */
export interface Chunk {
  block: number;
  /** Starts with a random id, so no two chunks are equal. */
  data: string;
}

/**
 * Chunks refer to samples and to packs of them, which the store keeps once for each stream, with a count of the
 * references. This changes that count. An entry is made from `body`, and goes when its count reaches 0.
 * One write may name a key several times, if each is a gain with a body.
 */
export type Reference = [key: string, change: number, body?: string];

/** The key of a pack is its name after this. */
export const PACK_KEY = '@';

/** For one stream, which five-second windows changed. */
export interface WindowsHint {
  type: 'windows';
  stream: string;
  /** Triples of series, block and a bit for each window. Null when there are too many to list. */
  changed: number[] | null;
  /** When the oldest of the posts reached the log. */
  acceptedAt?: number;
}

/** A run of blocks that has changed, and when it can be expected to have gone quiet. */
export interface LooseSheet {
  /** `SERIES:STEP:SHEET`, or `SERIES:STEP:FIRST:LAST` for several. */
  key: string;
  dueAt: number;
}

export interface WindowChanges {
  timelines: Array<{ series: number; step: Step; chunks: Chunk[] }>;
  references: Reference[];
  sheets: LooseSheet[];
  hint: WindowsHint;
}

export interface ChunkSwap {
  /** In block order. */
  remove: readonly Chunk[];
  add: readonly Chunk[];
  references: readonly Reference[];
}

export interface WindowStore {
  /** Up to `limit` chunks of the blocks `first` to `last`, both included, in block order. */
  readChunks(timeline: Timeline, first: number, last: number, limit?: number): Promise<Chunk[]>;
  /** False, with nothing changed, if a chunk to remove is gone. */
  swapChunks(timeline: Timeline, swap: ChunkSwap): Promise<boolean>;
  sampleBodies(stream: string, keys: readonly string[]): Promise<Array<string | undefined>>;
  /** The names of the packs that chunks refer to. */
  packs(stream: string): Promise<string[]>;
  /** The series that have, or had, windows in the stream. */
  seriesIn(stream: string): Promise<number[]>;
  /** Does nothing if it still has a chunk. */
  forgetSeries(stream: string, series: number): Promise<void>;
  markSheets(stream: string, sheets: readonly LooseSheet[]): Promise<void>;
  dueSheets(stream: string, now: number, limit: number): Promise<LooseSheet[]>;
  /** Does nothing if it was marked again since. */
  unmarkSheet(stream: string, sheet: LooseSheet): Promise<void>;
}

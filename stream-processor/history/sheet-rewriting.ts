import { setImmediate as nextTurn } from 'node:timers/promises';
import { newFileName } from '../../core/archive/keys.ts';
import { groupBy } from '../../core/base/lists.ts';
import type { Chunk, Timeline } from '../../core/ports/windows.ts';
import { EARLIEST_TIME, LATEST_TIME } from '../../core/posts/post.ts';
import {
  type DecodedChunk,
  decodeChunk,
  encodeChunk,
  mergeChunks,
  References,
} from '../../core/windows/chunk-codec.ts';
import type { ChunkSource, TimeRange } from '../../core/windows/read-windows.ts';
import { offerSamples, readPack, writePack } from '../../core/windows/sample-packs.ts';
import { loadBodies } from '../../core/windows/sample-reader.ts';
import { blocksOfSheet, placeOfSheets, sheetOf } from '../../core/windows/sheets.ts';
import { blockOf, STEPS, type Step } from '../../core/windows/steps.ts';
import type { Sample } from '../../core/windows/window.ts';
import { splitIntoBlocks } from '../../core/windows/window-fold.ts';
import type { Job, LeaderOptions } from './leader-context.ts';

/** Longer steps have few samples, and sheets so long that expired ones would stay in a pack for weeks. */
const PACKED_STEPS: readonly Step[] = ['5s', '1m', '15m'];
/** Fewer are not worth a file. */
const LEAST_SAMPLES = 64;
const MARKS_PER_TURN = 8;
const TURN_MS = 200;

type Context = Pick<LeaderOptions, 'store' | 'files' | 'signal'>;
/** Gives the same sample if it is right, another in its place, or undefined to drop it. */
type Revision = (sample: Sample, series: number) => Sample | undefined;

interface Sheet {
  chunks: Chunk[];
  /** The samples in the chunks themselves, also those that a merge would not show. */
  loose: Sample[];
  packed: Sample[];
  /** False if a pack cannot be read. Its chunks are then left out, to stay as they are. */
  isWhole: boolean;
}

async function openSheet({ files }: Context, timeline: Timeline, chunks: readonly Chunk[]): Promise<Sheet> {
  const stored = chunks.map((chunk): [Chunk, DecodedChunk] => [chunk, decodeChunk(chunk)]);
  const packs = new Map<string | undefined, Sample[] | undefined>([[undefined, []]]);
  for (const [, { pack }] of stored)
    if (pack && !packs.has(pack)) packs.set(pack, await readPack(files, timeline.stream, pack));
  const usable = stored.filter(([, { pack }]) => packs.get(pack));
  return {
    chunks: usable.map(([chunk]) => chunk),
    loose: usable.flatMap(([, { windows }]) => windows.flatMap(([, samples]) => samples)),
    packed: [...packs.values()].flatMap((samples) => samples ?? []),
    isWhole: usable.length === stored.length,
  };
}

/** Replaces the sheet by one chunk for each block. False if another process changed it meanwhile. */
async function writeSheet(
  { store, files }: Context,
  timeline: Timeline,
  sheet: Sheet,
  mayPack: boolean,
  revise?: Revision,
): Promise<boolean> {
  const { stream, series, step } = timeline;
  const windows = mergeChunks(sheet.chunks);
  offerSamples(windows, step, sheet.packed);
  if (revise) for (const window of windows) window.reviseSamples((sample) => revise(sample, series));
  const samples = windows.flatMap((window) => window.samples());
  let pack: string | undefined;
  if (mayPack && sheet.isWhole && PACKED_STEPS.includes(step) && samples.length >= LEAST_SAMPLES) {
    // A text can only be missing if a merge has freed it, and then the swap is refused.
    await loadBodies(store, stream, windows);
    pack = await newFileName(store);
    await writePack(
      files,
      stream,
      pack,
      samples.filter(({ text }) => text !== undefined),
    );
  }
  const references = new References().release(sheet.chunks);
  const add = splitIntoBlocks(windows, step).map((block) => encodeChunk(block, step, references, pack));
  return store.swapChunks(timeline, { remove: sheet.chunks, add, references: references.list() });
}

/** The sheets that have chunks in the range, oldest first. */
export async function* sheetsOf(store: ChunkSource, timeline: Timeline, range: TimeRange = {}): AsyncGenerator<number> {
  const last = blockOf(range.to ?? LATEST_TIME, timeline.step);
  for (let first = blockOf(range.from ?? EARLIEST_TIME, timeline.step); first <= last; ) {
    const [next] = await store.readChunks(timeline, first, last, 1);
    if (!next) return;
    yield sheetOf(next.block);
    first = blocksOfSheet(sheetOf(next.block))[1] + 1;
  }
}

export function eraseSamples(
  context: Context,
  stream: string,
  isErased: (sample: Sample) => boolean,
  range?: TimeRange,
): AsyncGenerator<void> {
  return reviseSamples(context, stream, (sample) => (isErased(sample) ? undefined : sample), range);
}

/** Goes through the samples of all the stream's windows in the range. It yields after each sheet. */
export async function* reviseSamples(
  context: Context,
  stream: string,
  revise: Revision,
  range?: TimeRange,
): AsyncGenerator<void> {
  for (const series of await context.store.seriesIn(stream)) {
    for (const timeline of STEPS.map((step) => ({ stream, series, step }))) {
      for await (const number of sheetsOf(context.store, timeline, range)) {
        for (let isDone = false; !isDone; ) {
          // The embedded store answers without ever yielding.
          await nextTurn();
          context.signal.throwIfAborted();
          const chunks = await context.store.readChunks(timeline, ...blocksOfSheet(number));
          const sheet = await openSheet(context, timeline, chunks);
          const isClean = [...sheet.loose, ...sheet.packed].every((sample) => revise(sample, series) === sample);
          isDone = isClean || (await writeSheet(context, timeline, sheet, sheet.packed.length > 0, revise));
        }
        yield;
      }
    }
  }
}

/** False if another process changed the sheet meanwhile. */
async function settle(context: Context, timeline: Timeline, chunks: readonly Chunk[]): Promise<boolean> {
  const sheet = await openSheet(context, timeline, chunks);
  const isFormat1 = sheet.loose.some(({ text }) => text !== undefined);
  const isMerged = new Set(sheet.chunks.map(({ block }) => block)).size === sheet.chunks.length;
  const isSettled = isMerged && !isFormat1 && sheet.loose.length < (sheet.packed.length > 0 ? 1 : LEAST_SAMPLES);
  return isSettled || writeSheet(context, timeline, sheet, true);
}

/** Merges the sheets that have gone quiet, and moves their samples from the store to the files. */
export function packing(context: Context): Job {
  const { store } = context;
  return async ({ stream }) => {
    const due = await store.dueSheets(stream.name, Date.now(), MARKS_PER_TURN);
    const turnEnd = performance.now() + TURN_MS;
    for (const mark of due) {
      const { timeline, first, last } = placeOfSheets(stream.name, mark);
      const chunks = await store.readChunks(timeline, blocksOfSheet(first)[0], blocksOfSheet(last)[1]);
      let isDone = true;
      for (const sheet of groupBy(chunks, ({ block }) => sheetOf(block)).values()) {
        await nextTurn();
        context.signal.throwIfAborted();
        if (!(await settle(context, timeline, sheet))) isDone = false;
      }
      if (isDone) await store.unmarkSheet(stream.name, mark);
      if (performance.now() > turnEnd) break;
    }
    return due.length > 0;
  };
}

import type { Chunk, WindowChanges } from '../ports/store.ts';
import { encodeChunk } from './chunk-codec.ts';
import { blockOf, STEP_MS, STEPS, type Step, WINDOWS_PER_BLOCK, windowStart } from './steps.ts';
import { type Sample, Window } from './window.ts';

const FINEST_MS = STEP_MS['5s'];
const MAX_HINTED_BLOCKS = 20_000;

interface SeriesFold {
  /** By window number, which stays a small integer where a start time would not. */
  windows: Map<number, Window>;
  newest: Window;
}

/** Folds one stream's posts into the changes that one write makes to its windows, at every step. */
export class WindowFold {
  readonly #series = new Map<number, SeriesFold>();
  /** How many five-second windows are held. */
  size = 0;

  add(series: number, sample: Sample): void {
    const number = Math.floor(sample.time / FINEST_MS);
    const start = number * FINEST_MS;
    let fold = this.#series.get(series);
    if (fold?.newest.start !== start) {
      let window = fold?.windows.get(number);
      if (!window) {
        window = new Window(start);
        fold ??= { windows: new Map(), newest: window };
        if (fold.windows.size === 0) this.#series.set(series, fold);
        fold.windows.set(number, window);
        this.size++;
      }
      (fold as SeriesFold).newest = window;
    }
    (fold as SeriesFold).newest.add(sample);
  }

  changes(stream: string, acceptedAt?: number): WindowChanges {
    const timelines: WindowChanges['timelines'] = [];
    const changed: number[] = [];
    for (const [series, fold] of this.#series) {
      let windows = [...fold.windows.values()].sort((a, b) => a.start - b.start);
      for (const step of STEPS) {
        if (step !== '5s') windows = rollUp(windows, step);
        const chunks: Chunk[] = [];
        for (const block of splitIntoBlocks(windows, step)) {
          chunks.push(encodeChunk(block, step));
          if (step === '5s') changed.push(series, blockOf(block[0].start, step), maskOf(block));
        }
        timelines.push({ series, step, chunks });
      }
    }
    const listed = changed.length <= 3 * MAX_HINTED_BLOCKS ? changed : null;
    return { timelines, hint: { type: 'windows', stream, changed: listed, acceptedAt } };
  }
}

/** Merges windows, given oldest first, into those of a longer step. */
export function rollUp(windows: readonly Window[], step: Step): Window[] {
  const longer: Window[] = [];
  let current: Window | undefined;
  for (const window of windows) {
    const start = windowStart(window.start, step);
    if (current?.start !== start) {
      current = new Window(start);
      longer.push(current);
    }
    current.merge(window);
  }
  return longer;
}

function splitIntoBlocks(windows: readonly Window[], step: Step): Window[][] {
  const blocks: Window[][] = [];
  let current: number | undefined;
  for (const window of windows) {
    const block = blockOf(window.start, step);
    if (block === current) blocks[blocks.length - 1].push(window);
    else blocks.push([window]);
    current = block;
  }
  return blocks;
}

function maskOf(block: readonly Window[]): number {
  let mask = 0;
  for (const { start } of block) mask |= 1 << ((start / FINEST_MS) & (WINDOWS_PER_BLOCK - 1));
  return mask;
}

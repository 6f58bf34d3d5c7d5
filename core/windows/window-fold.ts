import type { Chunk, WindowChanges } from '../ports/windows.ts';
import { encodeChunk, References } from './chunk-codec.ts';
import { looseSheets, sheetOf } from './sheets.ts';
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
    this.windowAt(series, sample.time).add(sample);
  }

  windowAt(series: number, time: number): Window {
    const number = Math.floor(time / FINEST_MS);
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
    return (fold as SeriesFold).newest;
  }

  /** `keptFrom` gives the time before which a step's blocks have expired, and are left out. */
  changes(stream: string, keptFrom: (step: Step) => number = () => -Infinity): WindowChanges {
    const timelines: WindowChanges['timelines'] = [];
    const sheets: WindowChanges['sheets'] = [];
    const references = new References();
    const changed: number[] = [];
    const now = Date.now();
    for (const [series, fold] of this.#series) {
      let windows = [...fold.windows.values()].sort((a, b) => a.start - b.start);
      for (const step of STEPS) {
        if (step !== '5s') windows = rollUp(windows, step);
        const firstKept = blockOf(keptFrom(step), step);
        const chunks: Chunk[] = [];
        const written: number[] = [];
        for (const block of splitIntoBlocks(windows, step)) {
          const number = blockOf(block[0].start, step);
          if (step === '5s') changed.push(series, number, maskOf(block));
          if (number < firstKept) continue;
          chunks.push(encodeChunk(block, step, references));
          if (written.at(-1) !== sheetOf(number)) written.push(sheetOf(number));
        }
        if (chunks.length > 0) timelines.push({ series, step, chunks });
        for (const mark of looseSheets(series, step, written, now)) sheets.push(mark);
      }
    }
    const listed = changed.length <= 3 * MAX_HINTED_BLOCKS ? changed : null;
    return { timelines, references: references.list(), sheets, hint: { type: 'windows', stream, changed: listed } };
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

export function splitIntoBlocks(windows: readonly Window[], step: Step): Window[][] {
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

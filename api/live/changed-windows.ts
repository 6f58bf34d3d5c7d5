import { blockOf, blockStart, STEP_MS, type Step, WINDOWS_PER_BLOCK } from '../../core/windows/steps.ts';

export interface ChangedBlock {
  series: number;
  block: number;
  /** A bit for each changed window. */
  mask: number;
}

export function bitOf(time: number, step: Step): number {
  return 1 << (Math.floor(time / STEP_MS[step]) & (WINDOWS_PER_BLOCK - 1));
}

/** Which windows of one step have changed since they were last pushed, oldest change first. */
export class ChangedWindows {
  readonly #step: Step;
  readonly #blocks = new Map<string, ChangedBlock>();

  constructor(step: Step) {
    this.#step = step;
  }

  get blocks(): number {
    return this.#blocks.size;
  }

  /** Takes a `WindowsHint`'s list, which is always in five-second windows. */
  add(changed: readonly number[]): void {
    for (let at = 0; at < changed.length; at += 3) {
      const [series, block, mask] = changed.slice(at, at + 3);
      if (this.#step === '5s') {
        this.#mark(series, block, mask);
        continue;
      }
      for (let index = 0; index < WINDOWS_PER_BLOCK; index++) {
        const time = blockStart(block, '5s') + index * STEP_MS['5s'];
        if (mask & (1 << index)) this.#mark(series, blockOf(time, this.#step), bitOf(time, this.#step));
      }
    }
  }

  /** Removes and returns blocks that hold about this many changed windows. */
  take(windows: number): ChangedBlock[] {
    const taken: ChangedBlock[] = [];
    let room = windows;
    for (const [key, changed] of this.#blocks) {
      if (room <= 0) break;
      this.#blocks.delete(key);
      taken.push(changed);
      for (let bits = changed.mask; bits !== 0; bits &= bits - 1) room--;
    }
    return taken;
  }

  clear(): void {
    this.#blocks.clear();
  }

  #mark(series: number, block: number, mask: number): void {
    const key = `${series}:${block}`;
    const known = this.#blocks.get(key);
    if (known) known.mask |= mask;
    else this.#blocks.set(key, { series, block, mask });
  }
}

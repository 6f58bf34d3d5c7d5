import { SCORE_SCALE } from '../../core/ports/scorer.ts';
import { STEP_MS } from '../../core/windows/steps.ts';

/** Sums over a range of windows. */
export interface Totals {
  from: number;
  to: number;
  /** How many windows it spans, and how many of them have posts. */
  length: number;
  windows: number;
  posts: number;
  /** Of each window's count. */
  postSquares: number;
  scoredWindows: number;
  scored: number;
  scoreSum: number;
  /** Of each window's average, weighted by its scored posts. */
  scoreSquares: number;
}

/** The part of a window that alerts need. */
export interface Tally {
  start: number;
  count: number;
  scored: number;
  scoreSum: number;
}

const COLUMNS = 6;

/** One tag's recent five-second windows as running sums, so that any range is totalled in two look-ups. */
export class History {
  readonly #starts: number[] = [];
  /** Row i holds the sums of all windows before the i-th, in the order of `Totals` from `posts` on. */
  readonly #sums: number[] = new Array(COLUMNS).fill(0);

  /** Windows come oldest first. One that is given again replaces itself and all after it. */
  put({ start, count, scored, scoreSum }: Tally): void {
    const index = this.#indexOf(start);
    const sums = this.#sums;
    const row = index * COLUMNS;
    const sum = scoreSum / SCORE_SCALE;
    const added = [count, count * count, scored > 0 ? 1 : 0, scored, sum, scored > 0 ? (sum * sum) / scored : 0];
    this.#starts[index] = start;
    for (let column = 0; column < COLUMNS; column++) sums[row + COLUMNS + column] = sums[row + column] + added[column];
    this.#starts.length = index + 1;
    sums.length = row + 2 * COLUMNS;
  }

  forgetBefore(time: number): void {
    const count = this.#indexOf(time);
    this.#starts.splice(0, count);
    this.#sums.splice(0, count * COLUMNS);
  }

  between(from: number, to: number): Totals {
    const first = this.#indexOf(from);
    const end = this.#indexOf(to);
    const sum = (column: number): number => this.#sums[end * COLUMNS + column] - this.#sums[first * COLUMNS + column];
    return {
      from,
      to,
      length: (to - from) / STEP_MS['5s'],
      windows: end - first,
      posts: sum(0),
      postSquares: sum(1),
      scoredWindows: sum(2),
      scored: sum(3),
      scoreSum: sum(4),
      scoreSquares: sum(5),
    };
  }

  /** The index of the first window that starts at or after this time. */
  #indexOf(time: number): number {
    let low = 0;
    let high = this.#starts.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#starts[middle] < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

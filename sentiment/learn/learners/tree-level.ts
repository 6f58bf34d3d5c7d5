import { ROW, type SortedColumns, VALUE } from './sorted-columns.ts';
import { LEAF } from './tree.ts';

/**
 * Each row adds `amounts[row]` to the output `slots[row]`: 1 to its class, or its target to the only output.
 * Gini impurity is the squared error of those outputs, so one search serves both kinds of tree.
 */
export interface TreeTargets {
  outputs: number;
  slots: Uint8Array;
  amounts: Float64Array;
}

/** Marks a row that has reached its leaf. */
export const SETTLED = -1;
/** A split must beat rounding error by this share. */
const ROUNDING = 1e-12;

const RUN_LENGTH = 1024;
/** What the search needs of the rows of one run of entries. */
const run = {
  nodes: new Int32Array(RUN_LENGTH),
  slots: new Uint8Array(RUN_LENGTH),
  amounts: new Float64Array(RUN_LENGTH),
};

/** The nodes at one depth. They are searched together, in one pass over the columns. */
export class TreeLevel {
  readonly sizes: Int32Array;
  readonly sums: Float64Array;
  readonly features: Int32Array;
  readonly thresholds: Float32Array;
  readonly #targets: TreeTargets;
  readonly #nodeOf: Int32Array;
  readonly #minLeaf: number;
  readonly #best: Float64Array;
  // For the feature being searched: each node's rows seen so far, and the lowest value among them.
  readonly #aboveSizes: Int32Array;
  readonly #aboveSums: Float64Array;
  readonly #lowest: Float32Array;

  constructor(nodes: number, nodeOf: Int32Array, targets: TreeTargets, minLeaf: number, minGain: number) {
    const { outputs, slots, amounts } = targets;
    this.#targets = targets;
    this.#nodeOf = nodeOf;
    this.#minLeaf = minLeaf;
    this.sizes = new Int32Array(nodes);
    this.sums = new Float64Array(nodes * outputs);
    this.features = new Int32Array(nodes).fill(LEAF);
    this.thresholds = new Float32Array(nodes);
    this.#aboveSizes = new Int32Array(nodes);
    this.#aboveSums = new Float64Array(nodes * outputs);
    this.#lowest = new Float32Array(nodes);
    nodeOf.forEach((node, row) => {
      if (node === SETTLED) return;
      this.sizes[node]++;
      this.sums[node * outputs + slots[row]] += amounts[row];
    });
    this.#best = Float64Array.from(this.sizes, (size, node) => {
      const squares = this.sums.subarray(node * outputs, (node + 1) * outputs).reduce((all, sum) => all + sum ** 2, 0);
      return (squares / size) * (1 + ROUNDING) + minGain;
    });
  }

  /** Tries each threshold of one feature, from the highest down, in each node that has it. */
  search(feature: number, { starts, rows, values }: SortedColumns): void {
    const { outputs } = this.#targets;
    const aboveSizes = this.#aboveSizes;
    const aboveSums = this.#aboveSums;
    const lowest = this.#lowest;
    const touched: number[] = [];
    for (let end = starts[feature + 1]; end > starts[feature]; end -= RUN_LENGTH) {
      const start = Math.max(starts[feature], end - RUN_LENGTH);
      this.#fetchRun(rows, start, end);
      for (let entry = end - 1; entry >= start; entry--) {
        const node = run.nodes[entry - start];
        if (node === SETTLED) continue;
        const value = values[2 * entry + VALUE];
        if (aboveSizes[node] === 0) touched.push(node);
        else if (value < lowest[node]) this.#consider(node, feature, value);
        aboveSizes[node]++;
        aboveSums[node * outputs + run.slots[entry - start]] += run.amounts[entry - start];
        lowest[node] = value;
      }
    }
    for (const node of touched) {
      this.#consider(node, feature, 0);
      aboveSizes[node] = 0;
      for (let at = node * outputs; at < (node + 1) * outputs; at++) aboveSums[at] = 0;
    }
  }

  /** A column's rows lie all over memory. A loop with no branch lets its reads wait side by side. */
  #fetchRun(rows: Int32Array, start: number, end: number): void {
    const { slots, amounts } = this.#targets;
    const nodeOf = this.#nodeOf;
    for (let entry = start; entry < end; entry++) {
      const row = rows[2 * entry + ROW];
      run.nodes[entry - start] = nodeOf[row];
      run.slots[entry - start] = slots[row];
      run.amounts[entry - start] = amounts[row];
    }
  }

  /** Weighs the split between the rows seen so far and the rest, whose highest value is `next`. */
  #consider(node: number, feature: number, next: number): void {
    const above = this.#aboveSizes[node];
    const below = this.sizes[node] - above;
    if (above < this.#minLeaf || below < this.#minLeaf) return;
    const { outputs } = this.#targets;
    let aboveSquares = 0;
    let belowSquares = 0;
    for (let at = node * outputs; at < (node + 1) * outputs; at++) {
      const sum = this.#aboveSums[at];
      aboveSquares += sum * sum;
      belowSquares += (this.sums[at] - sum) * (this.sums[at] - sum);
    }
    const purity = aboveSquares / above + belowSquares / below;
    if (purity <= this.#best[node]) return;
    this.#best[node] = purity;
    this.features[node] = feature;
    const middle = Math.fround((next + this.#lowest[node]) / 2);
    this.thresholds[node] = middle < this.#lowest[node] ? middle : next;
  }
}

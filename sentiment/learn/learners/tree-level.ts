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
    const { outputs, slots, amounts } = this.#targets;
    const nodeOf = this.#nodeOf;
    const aboveSizes = this.#aboveSizes;
    const aboveSums = this.#aboveSums;
    const lowest = this.#lowest;
    const touched: number[] = [];
    for (let entry = starts[feature + 1] - 1; entry >= starts[feature]; entry--) {
      const row = rows[2 * entry + ROW];
      const node = nodeOf[row];
      if (node === SETTLED) continue;
      const value = values[2 * entry + VALUE];
      if (aboveSizes[node] === 0) touched.push(node);
      else if (value < lowest[node]) this.#consider(node, feature, value);
      aboveSizes[node]++;
      aboveSums[node * outputs + slots[row]] += amounts[row];
      lowest[node] = value;
    }
    for (const node of touched) {
      this.#consider(node, feature, 0);
      aboveSizes[node] = 0;
      aboveSums.fill(0, node * outputs, (node + 1) * outputs);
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

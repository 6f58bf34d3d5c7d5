import type { SparseRow } from '../features/sparse.ts';

export const LEAF = -1;

/** Parallel arrays with an item for each node. The root is first, and children come after their parent. */
export interface Tree {
  kind: 'tree';
  /** The feature that a node tests, or `LEAF`. */
  features: Int32Array;
  thresholds: Float32Array;
  /** The child for values up to the threshold. The other child follows it. */
  lefts: Int32Array;
  /** For each node, the share of each class, or the mean target. */
  means: Float64Array;
}

function valueIn({ count, indices, values }: SparseRow, feature: number): number {
  for (let at = 0; at < count; at++) {
    if (indices[at] === feature) return values[at];
  }
  return 0;
}

export function predictTree({ features, thresholds, lefts, means }: Tree, row: SparseRow, scores: Float64Array): void {
  let node = 0;
  while (features[node] !== LEAF) node = lefts[node] + (valueIn(row, features[node]) > thresholds[node] ? 1 : 0);
  scores.set(means.subarray(node * scores.length, (node + 1) * scores.length));
}

import type { Matrix } from '../features/sparse.ts';
import type { Progress } from '../progress.ts';
import { ROW, type SortedColumns, sortedColumns, VALUE } from './sorted-columns.ts';
import { LEAF, type Tree } from './tree.ts';
import { SETTLED, TreeLevel, type TreeTargets } from './tree-level.ts';

export interface TreeOptions {
  maxDepth: number;
  /** The fewest rows in a leaf. */
  minLeaf: number;
  /** A split must remove more error than this many rows have on average before any split. */
  minGain: number;
  progress: Progress;
}

/** CART with exact thresholds: by Gini impurity, or by squared error when there are no classes. */
export function fitTree(matrix: Matrix, values: Float64Array, classes: number, options: TreeOptions): Tree {
  const { maxDepth, minLeaf, progress } = options;
  // Measuring from the mean keeps large targets, such as times, from drowning their own differences.
  const origin = classes > 0 ? 0 : values.reduce((sum, value) => sum + value, 0) / values.length;
  const targets: TreeTargets =
    classes > 0
      ? { outputs: classes, slots: Uint8Array.from(values), amounts: values.map(() => 1) }
      : { outputs: 1, slots: new Uint8Array(values.length), amounts: values.map((value) => value - origin) };
  const minGain = options.minGain * meanErrorOf(targets);
  const columns = sortedColumns(matrix, minLeaf);
  const features: number[] = [];
  const thresholds: number[] = [];
  const lefts: number[] = [];
  const means: number[] = [];

  let nodeOf: Int32Array = new Int32Array(matrix.rows);
  for (let depth = 0, nodes = 1; nodes > 0; depth++) {
    progress('Training', depth / (maxDepth + 1));
    const level = new TreeLevel(nodes, nodeOf, targets, minLeaf, minGain);
    for (let feature = 0; feature < matrix.features && depth < maxDepth; feature++) {
      if (columns.starts[feature + 1] > columns.starts[feature]) level.search(feature, columns);
    }

    const nextLevelStart = features.length + nodes;
    nodes = 0;
    const children = level.features.map((feature) => {
      if (feature === LEAF) return SETTLED;
      nodes += 2;
      return nodes - 2;
    });
    level.features.forEach((feature, node) => {
      features.push(feature);
      thresholds.push(level.thresholds[node]);
      lefts.push(feature === LEAF ? 0 : nextLevelStart + children[node]);
    });
    for (const [at, sum] of level.sums.entries())
      means.push(origin + sum / level.sizes[Math.floor(at / targets.outputs)]);
    nodeOf = moveDown(nodeOf, level, children, columns);
  }
  return {
    kind: 'tree',
    features: Int32Array.from(features),
    thresholds: Float32Array.from(thresholds),
    lefts: Int32Array.from(lefts),
    means: Float64Array.from(means),
  };
}

/** Gini impurity, or variance. */
function meanErrorOf({ outputs, slots, amounts }: TreeTargets): number {
  const means = new Float64Array(outputs);
  for (let row = 0; row < amounts.length; row++) means[slots[row]] += amounts[row] / amounts.length;
  const squares = (values: Float64Array): number => values.reduce((sum, value) => sum + value * value, 0);
  return squares(amounts) / amounts.length - squares(means);
}

/** Each row's node in the next level: the left child, unless its value is above the threshold. */
function moveDown(nodeOf: Int32Array, level: TreeLevel, children: Int32Array, columns: SortedColumns): Int32Array {
  const next = nodeOf.map((node) => (node === SETTLED ? SETTLED : children[node]));
  for (const feature of new Set(level.features)) {
    if (feature === LEAF) continue;
    for (let entry = columns.starts[feature]; entry < columns.starts[feature + 1]; entry++) {
      const row = columns.rows[2 * entry + ROW];
      const node = nodeOf[row];
      if (node === SETTLED || level.features[node] !== feature) continue;
      if (columns.values[2 * entry + VALUE] > level.thresholds[node]) next[row]++;
    }
  }
  return next;
}

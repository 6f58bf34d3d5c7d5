import { expect, test } from 'vitest';
import { fitTree } from '../../../sentiment/learn/learners/fit-tree.ts';

test.each([1, 951, 952, 953, 1976, 2999])('finds a split after row %i of a column read in several runs', (lastLow) => {
  const rows = 3000;
  const ranks = Array.from({ length: rows }, (_, row) => ((row * 7) % rows) + 1);
  const matrix = {
    rows,
    features: 1,
    starts: Int32Array.from({ length: rows + 1 }, (_, row) => row),
    indices: new Int32Array(rows),
    values: Float32Array.from(ranks),
  };
  const classes = Float64Array.from(ranks, (rank) => Number(rank > lastLow));
  const tree = fitTree(matrix, classes, 2, { maxDepth: 5, minLeaf: 1, minGain: 0, progress: () => {} });
  expect(tree.thresholds[0]).toBe(lastLow + 0.5);
  expect([...tree.means.subarray(2)]).toEqual([1, 0, 0, 1]);
});

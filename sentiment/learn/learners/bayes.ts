import type { Matrix } from '../features/sparse.ts';
import { type Linear, sumCount } from './linear.ts';

/** Keeps the prior finite when a fold has no row of a class. */
const LEAST_ROWS = 1e-9;

/** Multinomial naive Bayes. `smoothing` is added to each feature's total in each class. */
export function fitBayes(matrix: Matrix, targets: Float64Array, classes: number, smoothing: number): Linear {
  const { rows, features, starts, indices, values } = matrix;
  const totals = new Float64Array(features * classes).fill(smoothing);
  const classTotals = new Float64Array(classes).fill(smoothing * features);
  const classRows = new Float64Array(classes).fill(LEAST_ROWS);
  for (let row = 0; row < rows; row++) {
    const target = targets[row];
    classRows[target]++;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      totals[indices[at] * classes + target] += values[at];
      classTotals[target] += values[at];
    }
  }

  const logChance = (feature: number, target: number): number =>
    Math.log(totals[feature * classes + target] / classTotals[target]);
  const sums = sumCount(classes);
  const weights = new Float32Array(features * sums).map((_, at) =>
    sums === 1 ? logChance(at, 1) - logChance(at, 0) : logChance(Math.floor(at / sums), at % sums),
  );
  const priors = sums === 1 ? [classRows[1] / classRows[0]] : Array.from(classRows, (count) => count / rows);
  return { kind: 'linear', link: 'softmax', biases: Float32Array.from(priors, Math.log), weights };
}

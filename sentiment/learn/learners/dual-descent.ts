import type { Matrix } from '../features/sparse.ts';
import { type Progress, partOf } from '../progress.ts';
import { type Random, shuffle } from '../shuffle.ts';
import { type Linear, sigmoid, sumCount } from './linear.ts';

export interface Loss {
  /** The best value of one row's dual variable, given its margin and its squared length. */
  step(dual: number, margin: number, squares: number, cost: number): number;
  /** Scales the sums so that the logistic function turns them into rough probabilities. */
  slope: number;
}

export const SQUARED_HINGE: Loss = {
  step: (dual, margin, squares, cost) =>
    Math.max(0, dual - (margin - 1 + dual / (2 * cost)) / (squares + 1 / (2 * cost))),
  slope: 3,
};

export const LOGISTIC: Loss = {
  // With the new value as cost × sigmoid(t), the derivative rises in t, so Newton's method can be kept in a bracket.
  step(dual, margin, squares, cost) {
    let low = -margin - squares * (cost - dual);
    let high = -margin + squares * dual;
    let t = -margin;
    let share = sigmoid(t);
    for (let round = 0; round < 50; round++) {
      const derivative = t + margin + squares * (cost * share - dual);
      if (Math.abs(derivative) < 1e-6) break;
      if (derivative > 0) high = t;
      else low = t;
      t -= derivative / (1 + squares * cost * share * (1 - share));
      if (t <= low || t >= high) t = (low + high) / 2;
      share = sigmoid(t);
    }
    return cost * share;
  },
  slope: 1,
};

export interface DescentOptions {
  loss: Loss;
  /** The weight of the losses against half the squared weights: C in LIBLINEAR and scikit-learn. */
  cost: number;
  random: Random;
  progress: Progress;
}

const MAX_PASSES = 200;
/** Descent ends when a pass moves the mean dual variable by less than this share of the cost. */
const TOLERANCE = 1e-4;

/** Dual coordinate descent, as in LIBLINEAR: each class against the rest, with the bias as one more feature. */
export function fitByDescent(matrix: Matrix, targets: Float64Array, classes: number, options: DescentOptions): Linear {
  const { features } = matrix;
  const { slope } = options.loss;
  const sums = sumCount(classes);
  const biases = new Float32Array(sums);
  const weights = new Float32Array(features * sums);
  for (let sum = 0; sum < sums; sum++) {
    const chosen = sums === 1 ? 1 : sum;
    const signs = Int8Array.from(targets, (target) => (target === chosen ? 1 : -1));
    const solution = descend(matrix, signs, { ...options, progress: partOf(options.progress, sum, sums) });
    for (let feature = 0; feature < features; feature++) weights[feature * sums + sum] = slope * solution[feature];
    biases[sum] = slope * solution[features];
  }
  return { kind: 'linear', link: 'logistic', biases, weights };
}

/** Returns the weights, followed by the bias. */
function descend(matrix: Matrix, signs: Int8Array, options: DescentOptions): Float64Array {
  const weights = new Float64Array(matrix.features + 1);
  const duals = new Float64Array(matrix.rows);
  const order = new Int32Array(matrix.rows).map((_, row) => row);
  let done = 0;
  for (let pass = 0; pass < MAX_PASSES && done < 1; pass++) {
    options.progress('Training', done);
    shuffle(order, options.random);
    const movement = sweep(matrix, signs, order, duals, weights, options) / (matrix.rows * options.cost);
    // The movement falls geometrically, so its logarithm measures progress.
    done = Math.max(done, Math.log(movement) / Math.log(TOLERANCE));
  }
  return weights;
}

/** Updates each row's dual variable once, and returns how far they moved in all. */
function sweep(
  { features, starts, indices, values }: Matrix,
  signs: Int8Array,
  order: Int32Array,
  duals: Float64Array,
  weights: Float64Array,
  { loss, cost }: DescentOptions,
): number {
  let movement = 0;
  for (let index = 0; index < order.length; index++) {
    const row = order[index];
    const end = starts[row + 1];
    let sum = weights[features];
    let squares = 1;
    for (let at = starts[row]; at < end; at++) {
      sum += weights[indices[at]] * values[at];
      squares += values[at] * values[at];
    }
    const change = loss.step(duals[row], signs[row] * sum, squares, cost) - duals[row];
    if (change === 0) continue;
    duals[row] += change;
    movement += Math.abs(change);
    const push = change * signs[row];
    for (let at = starts[row]; at < end; at++) weights[indices[at]] += push * values[at];
    weights[features] += push;
  }
  return movement;
}

import type { SparseRow } from '../features/sparse.ts';

/** Naive Bayes, logistic regression and the SVM all end as this. */
export interface Linear {
  kind: 'linear';
  /** How several sums become shares. A single sum always goes through the logistic function. */
  link: 'softmax' | 'logistic';
  /** One for each sum. Two classes need just one sum, for the second against the first. */
  biases: Float32Array;
  /** For each feature, its weight in each sum. */
  weights: Float32Array;
}

export function sigmoid(value: number): number {
  return 1 / (1 + Math.exp(-value));
}

export function sumCount(classes: number): number {
  return classes === 2 ? 1 : classes;
}

/** Fills `scores` with a share for each class. */
export function predictLinear({ link, biases, weights }: Linear, row: SparseRow, scores: Float64Array): void {
  const { count, indices, values } = row;
  const sums = biases.length;
  let highest = Number.NEGATIVE_INFINITY;
  for (let index = 0; index < sums; index++) {
    let sum = biases[index];
    for (let at = 0; at < count; at++) sum += weights[indices[at] * sums + index] * values[at];
    scores[index] = sum;
    highest = Math.max(highest, sum);
  }
  if (sums === 1) {
    scores[0] = sigmoid(-highest);
    scores[1] = sigmoid(highest);
    return;
  }
  // Far below zero the logistic function is the exponential, and only the latter can be kept from underflow.
  const exponential = link === 'softmax' || highest < -40;
  let total = 0;
  for (let index = 0; index < sums; index++) {
    scores[index] = exponential ? Math.exp(scores[index] - highest) : sigmoid(scores[index]);
    total += scores[index];
  }
  for (let index = 0; index < sums; index++) scores[index] /= total;
}

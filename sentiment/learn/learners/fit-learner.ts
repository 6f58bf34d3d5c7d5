import type { Algorithm } from '../../../core/settings/training-options.ts';
import type { Matrix, SparseRow } from '../features/sparse.ts';
import type { Progress } from '../progress.ts';
import { seededRandom } from '../shuffle.ts';
import { fitBayes } from './bayes.ts';
import { fitByDescent, LOGISTIC, SQUARED_HINGE } from './dual-descent.ts';
import { fitTree } from './fit-tree.ts';
import { type Linear, predictLinear } from './linear.ts';
import { predictTree, type Tree } from './tree.ts';

export type Learner = Linear | Tree;

export interface LearnerOptions {
  algorithm: Algorithm;
  seed: number;
  maxDepth?: number;
}

/** For rows of length 1. Small sets need a higher cost to move the weights at all. */
function logisticCost(rows: number): number {
  return Math.min(20, 2 * (1e6 / rows) ** 0.25);
}

/** `targets` holds class numbers, or the values to predict when `classes` is 0. */
export function fitLearner(
  matrix: Matrix,
  targets: Float64Array,
  classes: number,
  { algorithm, seed, maxDepth }: LearnerOptions,
  progress: Progress,
): Learner {
  const { rows, values } = matrix;
  if (algorithm === 'tree') {
    // A mean needs more rows than a vote does.
    const minLeaf = Math.ceil(Math.sqrt(rows) / (classes > 0 ? 12 : 3));
    // Among so many words some split always fits noise, and gains about this much.
    const minGain = Math.min(rows / 200, classes > 0 ? 8 : 20);
    return fitTree(matrix, targets, classes, {
      maxDepth: maxDepth ?? (classes > 0 ? 50 : 8),
      minLeaf,
      minGain,
      progress,
    });
  }

  // Smoothing and cost follow the size of the features, so counts and TF-IDF are both regularised well.
  let sum = 0;
  let squares = 0;
  for (let at = 0; at < values.length; at++) {
    sum += values[at];
    squares += values[at] * values[at];
  }
  if (algorithm === 'bayes') return fitBayes(matrix, targets, classes, sum / values.length || 1);
  const cost = logisticCost(rows) / (squares / rows || 1);
  const tuning = algorithm === 'svm' ? { loss: SQUARED_HINGE, cost: cost / 12 } : { loss: LOGISTIC, cost };
  return fitByDescent(matrix, targets, classes, { ...tuning, random: seededRandom(seed), progress });
}

/** Fills `scores` with a share for each class, or with the one predicted value. */
export function predictRow(learner: Learner, row: SparseRow, scores: Float64Array): void {
  if (learner.kind === 'linear') predictLinear(learner, row, scores);
  else predictTree(learner, row, scores);
}

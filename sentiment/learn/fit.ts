import { TagpulseError } from '../../core/base/errors.ts';
import type { Algorithm, TrainOptions } from '../../core/settings/training-options.ts';
import type { Dataset } from './dataset.ts';
import { fitFeatures } from './features/fit-features.ts';
import { widthOf } from './labels/target.ts';
import { fitLearner, predictRow } from './learners/fit-learner.ts';
import { TRAINING_LIMITS } from './limits.ts';
import { meanOf, type Outcomes } from './metrics/outcomes.ts';
import { highestAt, type Model } from './model.ts';
import { type Progress, partOf, ROWS_PER_REPORT, spanOf } from './progress.ts';

export function chooseAlgorithm({ target }: Dataset, wanted: Algorithm | undefined): Algorithm {
  if (target.kind !== 'number') return wanted ?? 'logistic';
  if (wanted === undefined || wanted === 'tree') return 'tree';
  throw new TagpulseError(
    'invalid_setting',
    `"${target.column}" holds amounts, which only the tree can predict. Leave out the algorithm, or use --label-kind category.`,
  );
}

/** Fits each algorithm on the same features, which are learned from these rows alone. */
export function fitModels(
  data: Dataset,
  rows: Int32Array,
  algorithms: readonly Algorithm[],
  options: TrainOptions,
  progress: Progress,
): Model[] {
  const { target, languages } = data;
  const parts = algorithms.length + 1;
  const maxFeatures = Math.min(options.maxFeatures, Math.floor(TRAINING_LIMITS.tableCells / widthOf(target)));
  const { vectorizer, matrix } = fitFeatures(data, rows, { ...options, maxFeatures }, spanOf(progress, 0, 1 / parts));
  const targets = new Float64Array(rows).map((row) => data.values[row]);
  return algorithms.map((algorithm, index) => {
    const step = partOf(progress, index + 1, parts);
    const learner = fitLearner(matrix, targets, target.classes.length, { ...options, algorithm }, step);
    return { algorithm, target, mean: meanOf(targets), languages, vectorizer, learner };
  });
}

export function testModel(model: Model, data: Dataset, rows: Int32Array, progress: Progress): Outcomes {
  const { target, vectorizer, learner } = model;
  const width = widthOf(target);
  const scores = new Float64Array(rows.length * width);
  const predicted = new Float64Array(rows.length);
  rows.forEach((row, index) => {
    if (index % ROWS_PER_REPORT === 0) progress('Testing', index / rows.length);
    const own = scores.subarray(index * width, (index + 1) * width);
    predictRow(learner, vectorizer.row(data.wordsOf(row), data.stems, data.cellsOf(row)), own);
    predicted[index] = target.kind === 'number' ? own[0] : highestAt(own);
  });
  if (target.kind === 'number') scores.fill(model.mean);
  return { actual: new Float64Array(rows).map((row) => data.values[row]), predicted, scores };
}

import { DEFAULT_FOLDS, type TrainOptions } from '../../core/settings/training-options.ts';
import type { Comparison, Evaluation } from '../../core/wire/models.ts';
import { crossValidate } from './cross-validate.ts';
import type { Dataset } from './dataset.ts';
import { chooseAlgorithm, fitModels, testModel } from './fit.ts';
import { scoreOutcomes } from './metrics/evaluation.ts';
import type { Model } from './model.ts';
import { type Progress, spanOf } from './progress.ts';
import { splitRows } from './split.ts';
import { count } from './wording.ts';

export interface ExperimentOptions extends TrainOptions {
  folds?: number;
  compare?: boolean;
  /** After cross-validation, fits the best candidate on all rows. */
  keepModel?: boolean;
}

export interface Experiment {
  model: Model | undefined;
  /** Undefined if no row was held out. */
  result: Evaluation | Comparison | undefined;
}

export function runExperiment(data: Dataset, options: ExperimentOptions, progress: Progress): Experiment {
  const { folds = DEFAULT_FOLDS, compare = false, keepModel } = options;
  if (options.folds === undefined && !compare) return holdOut(data, options, progress);

  const validating = keepModel ? 1 - 1 / (compare ? 4 * folds : folds + 1) : 1;
  const result = crossValidate(data, { ...options, folds, compare }, spanOf(progress, 0, validating));
  if (!keepModel) return { model: undefined, result };
  const [{ algorithm, stem }] = result.results;
  const [model] = fitModels(data, data.usable, [algorithm], { ...options, stem }, spanOf(progress, validating, 1));
  return { model, result };
}

/** Fits one model on the training share of the rows, and tests it on the rest. */
function holdOut(data: Dataset, options: TrainOptions, progress: Progress): Experiment {
  const { split, seed } = options;
  const algorithm = chooseAlgorithm(data, options.algorithm);
  let [training, held] = split < 1 ? splitRows(data, [split, 1 - split], seed) : [data.usable, new Int32Array()];
  if (training.length === 0) [training, held] = [held, training];

  const [model] = fitModels(data, training, [algorithm], options, spanOf(progress, 0, 0.95));
  if (held.length === 0) return { model, result: undefined };
  const outcomes = testModel(model, data, held, spanOf(progress, 0.95, 1));
  const features = count(model.vectorizer.features, 'feature');
  const notes = [`Trained on the other ${count(training.length)}, with ${features}.`, ...data.notes];
  return { model, result: scoreOutcomes(data.target, outcomes, { ...data, notes }) };
}

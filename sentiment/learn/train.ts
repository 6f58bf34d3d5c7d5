import type { Evaluation } from '../../core/wire/models.ts';
import type { Dataset } from './dataset.ts';
import { chooseAlgorithm, fitModels, testModel } from './fit.ts';
import { scoreOutcomes } from './metrics/evaluation.ts';
import type { Model } from './model.ts';
import type { TrainOptions } from './options.ts';
import { type Progress, spanOf } from './progress.ts';
import { splitRows } from './split.ts';
import { count } from './wording.ts';

export interface Trained {
  model: Model;
  /** Null if no row was held out. */
  evaluation: Evaluation | null;
  trainedRows: number;
}

/** Fits one model on the training share of the rows, and tests it on the rest. */
export function train(data: Dataset, options: TrainOptions, progress: Progress): Trained {
  const { split, seed } = options;
  const algorithm = chooseAlgorithm(data, options.algorithm);
  let [training, held] = split < 1 ? splitRows(data, [split, 1 - split], seed) : [data.usable, new Int32Array()];
  if (training.length === 0) [training, held] = [held, training];

  const [model] = fitModels(data, training, [algorithm], options, spanOf(progress, 0, 0.95));
  const trainedRows = training.length;
  if (held.length === 0) return { model, evaluation: null, trainedRows };
  const outcomes = testModel(model, data, held, spanOf(progress, 0.95, 1));
  const notes = [
    `Trained on ${count(trainedRows)} with ${count(model.vectorizer.features, 'feature')}, and tested on the other ${count(held.length)}.`,
    ...data.notes,
  ];
  return { model, evaluation: scoreOutcomes(data.target, outcomes, { ...data, notes }), trainedRows };
}

import { TagpulseError } from '../../core/base/errors.ts';
import type { TrainOptions } from '../../core/settings/training-options.ts';
import { ALGORITHMS, type Algorithm } from '../../core/settings/training-options.ts';
import type { Comparison } from '../../core/wire/models.ts';
import type { Dataset } from './dataset.ts';
import { chooseAlgorithm, fitModels, testModel } from './fit.ts';
import { headlineOf, scoreOutcomes } from './metrics/evaluation.ts';
import { joinOutcomes, meanOf, type Outcomes } from './metrics/outcomes.ts';
import { type Progress, partOf, spanOf } from './progress.ts';
import { splitRows } from './split.ts';

export interface FoldOptions extends TrainOptions {
  folds: number;
  /** Tries every algorithm with and without stemming, in place of the one in the options. */
  compare: boolean;
}

/** Every candidate is tested on the same folds. */
export function crossValidate(data: Dataset, options: FoldOptions, progress: Progress): Comparison {
  const { target } = data;
  const folds = splitRows(data, new Array(options.folds).fill(1), options.seed);
  if (folds.some((rows) => rows.length === 0)) {
    throw new TagpulseError('invalid_file', `There are too few different texts for ${options.folds} folds.`);
  }
  const all = options.compare && target.kind !== 'number';
  const algorithms = all ? ALGORITHMS : [chooseAlgorithm(data, options.algorithm)];
  const stemmings = options.compare ? [false, true] : [options.stem];

  const results = stemmings.flatMap((stem, index) => {
    const byFold = folds.map((held, fold) => {
      const part = partOf(partOf(progress, index, stemmings.length), fold, folds.length);
      const stage = `Fold ${fold + 1} of ${folds.length}${stem ? ', stemmed' : ''}`;
      return testFold(data, held, algorithms, { ...options, stem }, (_, done) => part(stage, done));
    });
    return algorithms.map((algorithm, candidate) => {
      const outcomes = byFold.map((fold) => fold[candidate]);
      const foldScores = outcomes.map((fold) => headlineOf(target, fold));
      return { algorithm, stem, foldScores, evaluation: scoreOutcomes(target, joinOutcomes(outcomes), data) };
    });
  });
  const direction = target.kind === 'number' ? 1 : -1;
  results.sort((a, b) => direction * (meanOf(a.foldScores) - meanOf(b.foldScores)));
  return { kind: 'comparison', folds: folds.length, results };
}

function testFold(
  data: Dataset,
  held: Int32Array,
  algorithms: readonly Algorithm[],
  options: TrainOptions,
  progress: Progress,
): Outcomes[] {
  const isHeld = new Uint8Array(data.values.length);
  for (const row of held) isHeld[row] = 1;
  const training = data.usable.filter((row) => isHeld[row] === 0);
  return fitModels(data, training, algorithms, options, spanOf(progress, 0, 0.9)).map((model, index) =>
    testModel(model, data, held, partOf(spanOf(progress, 0.9, 1), index, algorithms.length)),
  );
}

import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { TagpulseError } from '../../core/base/errors.ts';
import { type Scorer, SENTIMENTS } from '../../core/ports/scorer.ts';
import { hasNothingToScore } from '../../core/text/nothing-to-score.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { Tokens } from '../../core/text/tokens.ts';
import { BUILT_IN_MODELS, loadScorer } from '../load-scorer.ts';
import { UNSCORED } from '../verdict.ts';
import type { Example, ExampleBatch } from './example.ts';
import type { Target } from './labels/target.ts';
import { highestAt, type Model, ModelRunner, polarityOf } from './model.ts';
import { readModel } from './model-file.ts';

export interface Prediction {
  /** The class number, or the predicted value. */
  value: number;
  /** How strongly each class is favoured. Valid until the next prediction. */
  scores: ArrayLike<number>;
  /** From -1 to 1 for sentiment, and the predicted class's share for a category. */
  score: number;
}

/** A built-in or trained model, as `evaluate`, `predict` and `--label-with` use it. */
export interface Predictor {
  name: string;
  target: Target;
  mean: number;
  featureColumns: string[];
  /** Undefined if a built-in model does not cover the language. */
  predict(example: Example): Prediction | undefined;
}

export async function loadPredictor(nameOrFile = 'default'): Promise<Predictor> {
  if (BUILT_IN_MODELS.includes(nameOrFile) || !existsSync(nameOrFile))
    return builtInPredictor(await loadScorer(nameOrFile));
  return trainedPredictor(basename(nameOrFile), await readModel(nameOrFile));
}

function builtInPredictor(scorer: Scorer): Predictor {
  const tokens = new Tokens();
  return {
    name: scorer.name,
    target: { kind: 'sentiment', column: 'sentiment', classes: [...SENTIMENTS] },
    mean: 0,
    featureColumns: [],
    predict({ text, lang }) {
      if (lang && !scorer.covers(lang)) return undefined;
      const { score, label } = hasNothingToScore(text) ? UNSCORED : scorer.score(tokenize(text, tokens));
      return { value: SENTIMENTS.indexOf(label), scores: [-score, -Math.abs(score), score], score };
    },
  };
}

export function trainedPredictor(name: string, model: Model): Predictor {
  const { target, mean } = model;
  const runner = new ModelRunner(model);
  const tokens = new Tokens();
  return {
    name,
    target,
    mean,
    featureColumns: model.vectorizer.space.columns.map((column) => column.name),
    predict({ text, cells }) {
      const scores = runner.scores(runner.features(runner.words(tokenize(text, tokens)), cells));
      const best = highestAt(scores);
      const score = target.kind === 'sentiment' ? polarityOf(target.classes, scores) : scores[best];
      return { value: target.kind === 'number' ? score : best, scores, score };
    },
  };
}

/** Replaces each row's label by the predictor's. */
export function labelWith(predictor: Predictor, examples: Example[]): ExampleBatch {
  const { name, target, featureColumns } = predictor;
  if (target.kind === 'number' || featureColumns.length > 0) {
    throw new TagpulseError(
      'invalid_model',
      `${name} cannot label posts: it must predict a class from the text alone.`,
    );
  }
  for (const example of examples) {
    const prediction = predictor.predict(example);
    example.label = prediction && target.classes[prediction.value];
  }
  return { examples, labelColumn: target.column };
}

import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { TagpulseError } from '../../core/base/errors.ts';
import { type Classifier, type Scorer, SENTIMENTS, type Verdict } from '../../core/ports/scorer.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { Tokens } from '../../core/text/tokens.ts';
import { classifyTexts } from '../explain-text.ts';
import type { LoadOptions } from '../hugging-face/model-files.ts';
import { languageOf } from '../language/language-of.ts';
import { BUILT_IN_MODELS, loadScorer, namesClassifier } from '../load-scorer.ts';
import { scoreTokens } from '../post-scoring.ts';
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
  /** A classifier works in batches, so it must be given the examples before `predict` is. */
  prepare?(examples: readonly Example[]): Promise<void>;
  /** Undefined if a built-in model does not cover the language. */
  predict(example: Example): Prediction | undefined;
}

export async function loadPredictor(nameOrFile = 'default', loading: LoadOptions = {}): Promise<Predictor> {
  if (BUILT_IN_MODELS.includes(nameOrFile) || !existsSync(nameOrFile) || namesClassifier(nameOrFile)) {
    const scorer = await loadScorer(nameOrFile, loading);
    return scorer.classifier ? classifierPredictor(scorer.classifier) : builtInPredictor(scorer);
  }
  return trainedPredictor(basename(nameOrFile), await readModel(nameOrFile));
}

const OF_SENTIMENT: Omit<Predictor, 'name' | 'predict'> = {
  target: { kind: 'sentiment', column: 'sentiment', classes: [...SENTIMENTS] },
  mean: 0,
  featureColumns: [],
};

function predictionOf({ score, label }: Verdict): Prediction {
  return { value: SENTIMENTS.indexOf(label), scores: [-score, -Math.abs(score), score], score };
}

function classifierPredictor(classifier: Classifier): Predictor {
  const predictions = new WeakMap<Example, Prediction>();
  return {
    ...OF_SENTIMENT,
    name: classifier.name,
    async prepare(examples) {
      for (const [at, answer] of (await classifyTexts(classifier, examples, { mostExplained: 0 })).entries()) {
        if (answer.lang === null || classifier.covers(answer.lang)) predictions.set(examples[at], predictionOf(answer));
      }
    },
    predict: (example) => predictions.get(example),
  };
}

function builtInPredictor(scorer: Scorer): Predictor {
  const tokens = new Tokens();
  return {
    ...OF_SENTIMENT,
    name: scorer.name,
    predict({ text, lang }) {
      const language = languageOf(tokenize(text, tokens), lang);
      if (language !== undefined && !scorer.covers(language)) return undefined;
      return predictionOf(scoreTokens(scorer, tokens, language) ?? UNSCORED);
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
export async function labelWith(predictor: Predictor, examples: Example[]): Promise<ExampleBatch> {
  const { name, target, featureColumns } = predictor;
  if (target.kind === 'number' || featureColumns.length > 0) {
    throw new TagpulseError(
      'invalid_model',
      `${name} cannot label posts: it must predict a class from the text alone.`,
    );
  }
  await predictor.prepare?.(examples);
  for (const example of examples) {
    const prediction = predictor.predict(example);
    example.label = prediction && target.classes[prediction.value];
  }
  return { examples, labelColumn: target.column };
}

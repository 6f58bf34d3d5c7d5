import type { DefaultModel } from '../../sentiment/default/model-file.ts';
import { TextReader } from '../../sentiment/default/text-reader.ts';
import { Vocabulary } from '../../sentiment/default/vocabulary.ts';
import { chooseWords } from './choose-words.ts';
import type { LabelledText } from './corpora.ts';
import { Dialect, toExamples } from './examples.ts';
import { fold } from './fold.ts';
import { Learner } from './learner.ts';
import { listedWords, madeUpSentences } from './made-up.ts';
import { Matrices } from './matrices.ts';
import { Random } from './random.ts';
import type { Resources } from './resources.ts';
import { teach } from './teach.ts';
import { countWords } from './word-counts.ts';
import { wordFeatures } from './word-features.ts';

export interface TrainingData {
  /** Each group has its own class mix, so each is balanced by itself. */
  semEval: LabelledText[][];
  sentiment140: LabelledText[];
  kaggle: LabelledText[];
  resources: Resources;
}

export interface RecipeOptions {
  seed: number;
  /** Scales the length of training; the shipped model has 1. */
  effort: number;
  report(stage: string): void;
}

/** With 16 channels a word's row is one cache line; 24 measured no better. */
const SHAPE = { wordUnits: 96, channels: 16, textUnits: 32 };
/** Added to the logits, because balanced training calls too few held-out tweets neutral. */
const CLASS_OFFSETS = [-0.15, 0.25, 0];

export async function trainModel(data: TrainingData, { seed, effort, report }: RecipeOptions): Promise<DefaultModel> {
  const random = new Random(seed);
  report('Choosing the vocabulary');
  const words = chooseWords(countWords([...data.semEval.flat(), ...data.sentiment140]), data.resources);
  const rowWords = words.spellings.filter((_, rank) => !words.isName[rank]);
  const features = wordFeatures(rowWords, data.resources);

  const reader = new TextReader(new Vocabulary(words));
  const semEval = data.semEval.flatMap((texts) => toExamples(reader, texts, Dialect.Main));
  const sentiment140 = toExamples(reader, data.sentiment140, Dialect.TwoClass);
  const kaggle = toExamples(reader, data.kaggle, Dialect.Kaggle);
  const madeUp = toExamples(reader, madeUpSentences(60_000 * effort, random), Dialect.Main);
  const listed = toExamples(reader, listedWords(rowWords, data.resources.lexicons, random), Dialect.WordList);

  const learner = new Learner(await Matrices.create(), features, SHAPE, random);
  report('Pretraining on Sentiment140');
  const pretraining = {
    mix: [
      { examples: sentiment140, count: 248 },
      { examples: listed, count: 8 },
    ],
    steps: 6000 * effort,
    rate: 0.004,
    learnedRate: 0.3,
    decay: 0.01,
    noise: { hideWord: 0.02, hideLearned: 0.15, hideLexicons: 0.1, dropout: 0 },
  };
  teach(learner, pretraining, random);

  report('Training on all sets');
  const training = {
    mix: [
      { examples: semEval, count: 64 },
      { examples: sentiment140, count: 64 },
      { examples: kaggle, count: 16 },
      { examples: madeUp, count: 10 },
      { examples: listed, count: 4 },
    ],
    // Some 19 passes over SemEval.
    steps: Math.round(semEval.length * 0.3 * effort),
    rate: 0.004,
    learnedRate: 0,
    decay: 0.15,
    noise: { hideWord: 0.08, hideLearned: 0.3, hideLexicons: 0.1, dropout: 0.15 },
  };
  teach(learner, training, random);
  return { words, weights: fold(learner, CLASS_OFFSETS) };
}

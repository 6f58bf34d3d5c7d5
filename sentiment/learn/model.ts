import type { Algorithm } from '../../core/settings/training-options.ts';
import type { Tokens } from '../../core/text/tokens.ts';
import type { SparseRow } from './features/sparse.ts';
import type { Vectorizer } from './features/vectorizer.ts';
import { appendWords, type Stems } from './features/words.ts';
import { IntList } from './int-list.ts';
import { type Target, widthOf } from './labels/target.ts';
import { type Learner, predictRow } from './learners/fit-learner.ts';

export interface Model {
  algorithm: Algorithm;
  target: Target;
  /** The mean target of the training rows: the baseline for a number. */
  mean: number;
  /** Null if unknown. */
  languages: string[] | null;
  vectorizer: Vectorizer;
  learner: Learner;
}

const STEM_CACHE_SIZE = 200_000;

/** Applies a model to new texts. Each result is valid until the next call. */
export class ModelRunner {
  readonly #model: Model;
  readonly #words = new IntList();
  readonly #stems: Stems = new Map();
  readonly #scores: Float64Array;

  constructor(model: Model) {
    this.#model = model;
    this.#scores = new Float64Array(widthOf(model.target));
  }

  /** One for each token. */
  words(tokens: Tokens): Int32Array {
    if (this.#stems.size > STEM_CACHE_SIZE) this.#stems.clear();
    this.#words.length = 0;
    appendWords(tokens, this.#words, this.#model.vectorizer.space.text.stem ? this.#stems : undefined);
    return this.#words.view();
  }

  features(words: Int32Array, cells: readonly string[]): SparseRow {
    return this.#model.vectorizer.row(words, this.#stems, cells);
  }

  /** A share for each class, or the one predicted value. */
  scores(features: SparseRow): Float64Array {
    predictRow(this.#model.learner, features, this.#scores);
    return this.#scores;
  }
}

export function highestAt(scores: Float64Array): number {
  let best = 0;
  for (let index = 1; index < scores.length; index++) {
    if (scores[index] > scores[best]) best = index;
  }
  return best;
}

/** The share of positive less that of negative. */
export function polarityOf(classes: readonly string[], scores: Float64Array): number {
  const last = classes.length - 1;
  return (classes[last] === 'positive' ? scores[last] : 0) - (classes[0] === 'negative' ? scores[0] : 0);
}

/** Why the model cannot score a stream of posts, if it cannot. */
export function whyNotStreamable({ target, vectorizer }: Model): string | undefined {
  if (target.kind !== 'sentiment') return `it predicts "${target.column}", which is not sentiment`;
  if (vectorizer.space.columns.length > 0) return 'it needs extra columns besides the text';
  return undefined;
}

import type { Tokens } from '../text/tokens.ts';

export const SENTIMENTS = ['negative', 'neutral', 'positive'] as const;
export type Sentiment = (typeof SENTIMENTS)[number];

/** Scores are summed as whole multiples of 1 / SCORE_SCALE, so the order of addition cannot matter. */
export const SCORE_SCALE = 10_000;

export interface Verdict {
  /** From -1 to 1, rounded to a multiple of 1 / SCORE_SCALE. */
  score: number;
  label: Sentiment;
}

export interface Contribution {
  /** Offsets into `tokens.text`. */
  start: number;
  end: number;
  /** How far this span pushed the score; the sign gives the direction. */
  weight: number;
}

export interface Scorer {
  /** Stored with each archived post. */
  readonly name: string;
  /** Whether a post that declares this language can be scored. */
  covers(lang: string): boolean;
  score(tokens: Tokens): Verdict;
  explain(tokens: Tokens): Contribution[];
}

export interface Correction {
  phrase: string;
  label: Sentiment;
}

/** Gives the scorer for the stored choice of model (undefined: the default), with the corrections applied. */
export type ScorerProvider = (model: string | undefined, corrections: readonly Correction[]) => Promise<Scorer>;

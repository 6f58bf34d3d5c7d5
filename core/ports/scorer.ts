import type { Span, Tokens } from '../text/tokens.ts';

export const SENTIMENTS = ['negative', 'neutral', 'positive'] as const;
export type Sentiment = (typeof SENTIMENTS)[number];

/** Scores are summed as whole multiples of 1 / SCORE_SCALE, so the order of addition cannot matter. */
export const SCORE_SCALE = 10_000;

export interface Verdict {
  /** From -1 to 1, rounded to a multiple of 1 / SCORE_SCALE. */
  score: number;
  label: Sentiment;
}

/** The places where a text names one thing, in order and apart. Empty if it does not name it. */
export type Target = readonly Span[];

export interface PostVerdict extends Verdict {
  /** The attitude to each target that was asked about. Where there is none, the post's verdict stands. */
  toward?: ReadonlyArray<Verdict | undefined>;
}

export interface Contribution extends Span {
  /** How far this span pushed the score; the sign gives the direction. */
  weight: number;
}

export interface Scorer {
  /** Stored with each archived post. */
  readonly name: string;
  /** Whether a post in this language, declared or detected, can be scored. */
  covers(lang: string): boolean;
  /** `lang` is the language that the text is written in, if that is known. A model may ignore `targets`. */
  score(tokens: Tokens, lang?: string, targets?: readonly Target[]): PostVerdict;
  /** Explains the verdict toward the target if `score` gives one, and else the post's. */
  explain(tokens: Tokens, lang?: string, target?: Target): Contribution[];
  /** The model that was chosen, if it is too slow for every post. The methods above are then the default model's. */
  readonly classifier?: Classifier;
}

export interface Passage {
  text: string;
  lang?: string;
}

/** A model that takes milliseconds for a text, and so works in batches, off the caller's thread. */
export interface Classifier {
  /** Stored with each archived post that it scored. */
  readonly name: string;
  covers(lang: string): boolean;
  /** A verdict for each passage, in order. Takes any number, and stops between batches once `signal` is aborted. */
  classify(passages: readonly Passage[], signal?: AbortSignal): Promise<Verdict[]>;
  /** Offsets are into `passage.text`, which must be in NFC. */
  explain(passage: Passage, signal?: AbortSignal): Promise<Contribution[]>;
}

export interface Correction {
  phrase: string;
  label: Sentiment;
}

/** Gives the scorer for the stored choice of model (undefined: the default), with the corrections applied. */
export type ScorerProvider = (model: string | undefined, corrections: readonly Correction[]) => Promise<Scorer>;

import { basename } from 'node:path';
import { TagpulseError } from '../../core/base/errors.ts';
import type { Contribution, Scorer, Sentiment, Verdict } from '../../core/ports/scorer.ts';
import type { Tokens } from '../../core/text/tokens.ts';
import { roundScore } from '../verdict.ts';
import { coversLanguage } from './languages.ts';
import { highestAt, type Model, ModelRunner, polarityOf, whyNotStreamable } from './model.ts';
import { readModel } from './model-file.ts';

/** Explaining scores the text once for each token, so it stops at the length of a long post. */
const EXPLAINED_TOKENS = 200;

/** Undoes the squashing of scores near -1 and 1, where taking out even a strong word would hardly show. */
function stretch(score: number): number {
  return Math.atanh(0.9999 * score);
}

class TrainedScorer implements Scorer {
  readonly name: string;
  readonly #model: Model;
  readonly #runner: ModelRunner;

  constructor(name: string, model: Model) {
    this.name = name;
    this.#model = model;
    this.#runner = new ModelRunner(model);
  }

  covers(lang: string): boolean {
    return coversLanguage(this.#model.languages, lang);
  }

  score(tokens: Tokens): Verdict {
    return this.#judge(this.#runner.words(tokens));
  }

  /** A token's weight is how far the score moves when it is taken out. */
  explain(tokens: Tokens): Contribution[] {
    const words = this.#runner.words(tokens).subarray(0, EXPLAINED_TOKENS);
    const { score } = this.#judge(words);
    const scale = score === 0 ? 1 : score / stretch(score);
    const without = (index: number): number => this.#judge(words.filter((_, other) => other !== index)).score;
    return Array.from(words, (_, index) => ({
      start: tokens.starts[index],
      end: tokens.ends[index],
      weight: roundScore(scale * (stretch(score) - stretch(without(index)))),
    })).filter(({ weight }) => weight !== 0);
  }

  #judge(words: Int32Array): Verdict {
    const features = this.#runner.features(words, []);
    // Otherwise a post with no known word would take the mood of the largest class.
    if (features.count === 0) return { score: 0, label: 'neutral' };
    const { classes } = this.#model.target;
    const scores = this.#runner.scores(features);
    return { score: roundScore(polarityOf(classes, scores)), label: classes[highestAt(scores)] as Sentiment };
  }
}

export async function loadTrainedScorer(path: string): Promise<Scorer> {
  const model = await readModel(path);
  const reason = whyNotStreamable(model);
  if (reason) {
    throw new TagpulseError('invalid_model', `${path} cannot score posts: ${reason}. Use it with "tagpulse predict".`);
  }
  return new TrainedScorer(basename(path), model);
}

import { readFileSync } from 'node:fs';
import { packageUrl } from '../../core/base/package-path.ts';
import type { Contribution, Scorer, Verdict } from '../../core/ports/scorer.ts';
import type { Tokens } from '../../core/text/tokens.ts';
import { coversEnglish } from '../english.ts';
import { roundScore } from '../verdict.ts';
import { DEFAULT_MODEL_PATH, type DefaultModel, decodeModel } from './model-file.ts';
import { Network } from './network.ts';
import { TextReader } from './text-reader.ts';
import { Row, Vocabulary } from './vocabulary.ts';

/** A word is explained among this many items on each side, which keeps a long post's explanation cheap. */
const NEIGHBOURS = 40;
/** A text that is as likely good as bad is called neutral, so any other label has a score of its sign. */
const SMALLEST_MOOD = 0.02;
const SMALLEST_WEIGHT = 0.03;

export class DefaultScorer implements Scorer {
  readonly name = 'default';
  readonly covers = coversEnglish;
  readonly #reader: TextReader;
  readonly #network: Network;

  constructor({ words, weights }: DefaultModel) {
    this.#reader = new TextReader(new Vocabulary(words));
    this.#network = new Network(weights);
  }

  score(tokens: Tokens): Verdict {
    const reading = this.#reader.read(tokens);
    const score = roundScore(this.#network.score(reading, 0, reading.count));
    return { score, label: Math.abs(score) < SMALLEST_MOOD ? 'neutral' : this.#network.label };
  }

  /** A word's weight is the mean of its score alone and of what the text loses without it. */
  explain(tokens: Tokens): Contribution[] {
    const reading = this.#reader.read(tokens);
    const { count, starts, ends, rows } = reading;
    const network = this.#network;
    const contributions: Contribution[] = [];
    for (let first = 0, next = 1; first < count; first = next++) {
      // The words of a hashtag share its span.
      while (next < count && starts[next] === starts[first]) next++;
      if (next === first + 1 && rows[first] === Row.Unknown) continue;
      const from = Math.max(0, first - NEIGHBOURS);
      const to = Math.min(count, next + NEIGHBOURS);
      const loss = network.score(reading, from, to) - network.score(reading, from, to, starts[first]);
      const weight = roundScore((loss + network.score(reading, first, next)) / 2);
      if (Math.abs(weight) >= SMALLEST_WEIGHT) contributions.push({ start: starts[first], end: ends[first], weight });
    }
    return contributions;
  }
}

let shipped: Scorer | undefined;

/** One instance serves the whole process, since no call keeps state for the next. */
export function loadDefaultScorer(): Scorer {
  shipped ??= new DefaultScorer(decodeModel(readFileSync(packageUrl(DEFAULT_MODEL_PATH))));
  return shipped;
}

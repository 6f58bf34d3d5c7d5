import { readFileSync } from 'node:fs';
import { packageUrl } from '../../core/base/package-path.ts';
import type { Contribution, PostVerdict, Scorer, Target, Verdict } from '../../core/ports/scorer.ts';
import { baseLanguage } from '../../core/text/language-codes.ts';
import type { Tokens } from '../../core/text/tokens.ts';
import { detectLanguage } from '../language/detect.ts';
import { languageOf } from '../language/language-of.ts';
import { roundScore } from '../verdict.ts';
import { decodeModel, ENGLISH_MODEL_PATH, MULTILINGUAL_MODEL_PATH } from './model-file.ts';
import { Network } from './network.ts';
import { englishReader, multilingualReader } from './readers.ts';
import type { Reading } from './reading.ts';
import type { TextReader } from './text-reader.ts';
import { Row, type WordList } from './vocabulary.ts';

const DEFAULT_LANGUAGES: ReadonlySet<string> = new Set('en es pt fr de it ar ru id tr zh ja ko th hi'.split(' '));

/** A word is explained among this many items on each side, which keeps a long post's explanation cheap. */
const NEIGHBOURS = 40;
/** A text that is as likely good as bad is called neutral, so any other label has a score of its sign. */
const SMALLEST_MOOD = 0.02;
const SMALLEST_WEIGHT = 0.03;

interface Half {
  reader: TextReader;
  network: Network;
}

function loadHalf(path: string, readerOf: (words: WordList) => TextReader): Half {
  const { words, weights } = decodeModel(readFileSync(packageUrl(path)));
  return { reader: readerOf(words), network: new Network(weights) };
}

/** One network for English, and one for the other languages, which is loaded when the first such post comes. */
export class DefaultScorer implements Scorer {
  readonly name = 'default';
  readonly #english = loadHalf(ENGLISH_MODEL_PATH, englishReader);
  #multilingual: Half | undefined;
  /** The network for the last reading. */
  #network = this.#english.network;

  covers(lang: string): boolean {
    return lang === 'en' || DEFAULT_LANGUAGES.has(baseLanguage(lang) ?? 'en');
  }

  score(tokens: Tokens, lang?: string, targets?: readonly Target[]): PostVerdict {
    const reading = this.#read(tokens, lang);
    const verdict = this.#verdict(reading, 0, reading.count);
    if (!targets || this.#network !== this.#english.network) return verdict;
    return { ...verdict, toward: targets.map((target) => target[0] && this.#clauseVerdict(reading, target[0].start)) };
  }

  #clauseVerdict(reading: Reading, offset: number): Verdict {
    const { rows, starts, count } = reading;
    const isPause = (item: number): boolean => rows[item] === Row.Comma || rows[item] === Row.Stop;
    let from = 0;
    for (let item = 0; item < count && starts[item] < offset; item++) if (isPause(item)) from = item + 1;
    let to = from;
    while (to < count && !isPause(to)) to++;
    return this.#verdict(reading, from, Math.min(count, to + 1));
  }

  #verdict(reading: Reading, from: number, to: number): Verdict {
    const score = roundScore(this.#network.score(reading, from, to));
    return { score, label: Math.abs(score) < SMALLEST_MOOD ? 'neutral' : this.#network.label };
  }

  /** A word's weight is the mean of its score alone and of what the text loses without it. */
  explain(tokens: Tokens, lang?: string): Contribution[] {
    const reading = this.#read(tokens, lang);
    const { count, starts, ends, rows } = reading;
    const network = this.#network;
    const contributions: Contribution[] = [];
    for (let first = 0, next = 1; first < count; first = next++) {
      // The words of a hashtag, and the pieces of a word, share its span.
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

  #read(tokens: Tokens, given: string | undefined): Reading {
    let lang = languageOf(tokens, given) ?? 'en';
    if (lang === 'en') {
      this.#network = this.#english.network;
      const reading = this.#english.reader.read(tokens, lang);
      // Many apps declare English for whatever is typed into them.
      if (reading.strangers * 2 <= reading.count) return reading;
      lang = detectLanguage(tokens) ?? lang;
      if (lang === 'en' || !DEFAULT_LANGUAGES.has(lang)) return reading;
    }
    this.#multilingual ??= loadHalf(MULTILINGUAL_MODEL_PATH, multilingualReader);
    this.#network = this.#multilingual.network;
    return this.#multilingual.reader.read(tokens, lang);
  }
}

let shipped: Scorer | undefined;

/** One instance serves the whole process, since no call keeps state for the next. */
export function loadDefaultScorer(): Scorer {
  shipped ??= new DefaultScorer();
  return shipped;
}

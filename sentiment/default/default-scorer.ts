import { readFileSync } from 'node:fs';
import { packageUrl } from '../../core/base/package-path.ts';
import type { Contribution, PostVerdict, Scorer, Target } from '../../core/ports/scorer.ts';
import { baseLanguage } from '../../core/text/language-codes.ts';
import type { Tokens } from '../../core/text/tokens.ts';
import { detectLanguage } from '../language/detect.ts';
import { languageOf } from '../language/language-of.ts';
import { roundScore } from '../verdict.ts';
import { decodeModel, ENGLISH_MODEL_PATH, MULTILINGUAL_MODEL_PATH } from './model-file.ts';
import { Network } from './network.ts';
import { englishReader, multilingualReader } from './readers.ts';
import type { Reading } from './reading.ts';
import { scoreOfLogits, verdictOfLogits } from './shape.ts';
import { TargetScorer } from './target-scorer.ts';
import type { TextReader } from './text-reader.ts';
import type { WordList } from './vocabulary.ts';

const DEFAULT_LANGUAGES: ReadonlySet<string> = new Set('en es pt fr de it ar ru id tr zh ja ko th hi'.split(' '));

/** A word is explained among this many items on each side, which keeps a long post's explanation cheap. */
const NEIGHBOURS = 40;
const SMALLEST_WEIGHT = 0.03;

interface Half {
  reader: TextReader;
  network: Network;
}

function loadHalf(path: string, readerOf: (words: WordList) => TextReader): Half {
  const { words, weights } = decodeModel(readFileSync(packageUrl(path)));
  return { reader: readerOf(words), network: new Network(weights) };
}

/** One network for English. Those for the other languages and for targets are loaded when a post first needs them. */
export class DefaultScorer implements Scorer {
  readonly name = 'default';
  readonly #english = loadHalf(ENGLISH_MODEL_PATH, englishReader);
  #multilingual: Half | undefined;
  #targetScorer: TargetScorer | undefined;
  /** The network for the last reading. */
  #network = this.#english.network;

  covers(lang: string): boolean {
    return lang === 'en' || DEFAULT_LANGUAGES.has(baseLanguage(lang) ?? 'en');
  }

  score(tokens: Tokens, lang?: string, targets?: readonly Target[]): PostVerdict {
    const reading = this.#read(tokens, lang);
    const logits = this.#network.run(reading, 0, reading.count);
    const verdict = verdictOfLogits(logits);
    const toward = targets && this.#forTargets()?.score(reading, logits, targets);
    return toward ? { score: verdict.score, label: verdict.label, toward } : verdict;
  }

  /** A word's weight is the mean of its score alone and of what the text loses without it. */
  explain(tokens: Tokens, lang?: string, target?: Target): Contribution[] {
    const reading = this.#read(tokens, lang);
    const toward = target?.length ? this.#forTargets()?.explain(reading, target) : undefined;
    if (toward) return toward;
    const score = (from: number, to: number, hidden?: number): number =>
      scoreOfLogits(this.#network.run(reading, from, to, hidden));
    return reading
      .words(0, reading.count)
      .map(({ start, end, first, next }) => {
        const from = Math.max(0, first - NEIGHBOURS);
        const to = Math.min(reading.count, next + NEIGHBOURS);
        return { start, end, weight: roundScore((score(from, to) - score(from, to, start) + score(first, next)) / 2) };
      })
      .filter(({ weight }) => Math.abs(weight) >= SMALLEST_WEIGHT);
  }

  /** Undefined unless the last reading was English: no other language has labels toward a target to show a gain on. */
  #forTargets(): TargetScorer | undefined {
    if (this.#network !== this.#english.network) return undefined;
    this.#targetScorer ??= new TargetScorer(this.#network);
    return this.#targetScorer;
  }

  #read(tokens: Tokens, given: string | undefined): Reading {
    let lang = languageOf(tokens, given) ?? 'en';
    if (lang === 'en') {
      this.#network = this.#english.network;
      const reading = this.#english.reader.read(tokens, lang);
      // Many apps declare English for whatever is typed into them.
      if (reading.strangers * 2 <= reading.count - reading.mentions) return reading;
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

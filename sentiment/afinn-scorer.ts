import Sentiment from 'sentiment';
import type { Contribution, Scorer, Verdict } from '../core/ports/scorer.ts';
import type { Tokens } from '../core/text/tokens.ts';
import { coversEnglish } from './english.ts';
import { roundScore, verdictOf } from './verdict.ts';

/** VADER's constant for squeezing a sum of word values into -1 to 1. */
const SQUEEZE = 15;
/** Any sum but zero has a label, as is usual with this word list. */
const NEUTRAL_BAND = 0.01;
/** What the package reads as one word. */
const WORD = /[^ \n.,/#!?$%^&*;:{}=_`"~()]+/g;

/** The package looks negators up in a plain object, so it takes this word for one. */
const PROTOTYPE_WORD = /\bconstructor\b/gi;

function squeeze(sum: number): number {
  return sum / Math.sqrt(sum * sum + SQUEEZE);
}

/** The `sentiment` package: the AFINN word list. */
export class AfinnScorer implements Scorer {
  readonly name = 'afinn';
  readonly covers = coversEnglish;
  readonly #analyzer = new Sentiment();

  score(tokens: Tokens): Verdict {
    return verdictOf(squeeze(this.#sum(tokens.text)), NEUTRAL_BAND);
  }

  explain({ text }: Tokens): Contribution[] {
    const total = this.#sum(text);
    const scale = total === 0 ? squeeze(1) : squeeze(total) / total;
    const contributions: Contribution[] = [];
    let previous = '';
    for (const { 0: word, index: start } of text.matchAll(WORD)) {
      // A word's value depends only on the word before it.
      const value = this.#sum(`${previous} ${word}`) - this.#sum(previous);
      if (value !== 0) contributions.push({ start, end: start + word.length, weight: roundScore(value * scale) });
      previous = word;
    }
    return contributions;
  }

  #sum(text: string): number {
    return this.#analyzer.analyze(text.replaceAll('’', "'").replace(PROTOTYPE_WORD, 'builder')).score;
  }
}

import { foldText, Trait } from '../text/characters.ts';
import { toPlainLetters, withoutAccents } from '../text/letter-forms.ts';
import { tokenize } from '../text/tokenize.ts';
import { type Span, Tokens } from '../text/tokens.ts';
import { wordNumbers } from './nearness.ts';
import { joinSpans, unfoldSpans } from './spans.ts';
import type { Accents, Term } from './syntax.ts';
import { TermIndex, type TermNode } from './term-index.ts';
import { readingsOf } from './terms.ts';

/** Zero-width spaces and blank fillers may hide inside a word or stand between two, so both readings count. */
const GAP = /[\u115f\u1160\u180e\u200b\u3164\ufeff\uffa0]/g;
const ASCII = /^[ -~]*$/;

/** Folds terms and posts alike, as one value of `accents` asks, and finds the first in the second. */
export class TermSearch {
  readonly accents: Accents;
  readonly index = new TermIndex();
  readonly #foldedTraits: number;
  readonly #copy = new Tokens();
  readonly #copyWithGaps = new Tokens();
  #written = this.#copy;
  #searched = this.#copy;
  #wordNumbers: Int32Array | undefined;
  #author = { written: '', spelling: '' };

  constructor(accents: Accents) {
    this.accents = accents;
    this.#foldedTraits = accents === 'ignore' ? Trait.Variant | Trait.Accented : Trait.Variant;
  }

  fold(text: string): string {
    if (ASCII.test(text)) return text;
    return this.accents === 'ignore' ? withoutAccents(toPlainLetters(text)) : toPlainLetters(text);
  }

  /** The term is found when any of these nodes is. */
  add(term: Term): TermNode[] {
    return readingsOf(term, (text) => this.fold(text)).map((atoms) => this.index.add(atoms));
  }

  run(tokens: Tokens, hashtags: readonly string[] | undefined): void {
    const { text, traits } = tokens;
    const hasVariants = (traits & Trait.Variant) !== 0;
    const needsCopy = (traits & this.#foldedTraits) !== 0;
    this.#searched = needsCopy ? tokenize(hasVariants ? this.fold(text) : withoutAccents(text), this.#copy) : tokens;
    this.#written = tokens;
    this.#wordNumbers = undefined;
    this.index.find(this.#searched);
    const withGaps = hasVariants ? text.replace(GAP, ' ') : text;
    if (withGaps !== text) this.index.findAlso(tokenize(this.fold(withGaps), this.#copyWithGaps));
    if (hashtags) for (const hashtag of hashtags) this.index.findListed(this.fold(hashtag));
  }

  /** Where the last search found these terms, in the text as written. Places that overlap are joined. */
  spansOf(nodes: readonly TermNode[]): Span[] {
    const { starts, ends } = this.#searched;
    const spans: Span[] = [];
    for (const { foundIn, places } of nodes) {
      if (foundIn !== this.index.search || !places) continue;
      for (let at = 0; at < places.length; at += 2)
        spans.push({ start: starts[places[at]], end: ends[places[at + 1]] });
    }
    const joined = spans.length > 1 ? joinSpans(spans) : spans;
    if (this.#searched === this.#written) return joined;
    return unfoldSpans(joined, this.#written.text, (text) => this.fold(text));
  }

  /** For the tokens that the places of the last search count in. */
  wordNumbers(): Int32Array {
    this.#wordNumbers ??= wordNumbers(this.#searched);
    return this.#wordNumbers;
  }

  /** Every `from:` asks for the same post's author in turn, so the last is kept. */
  spellAuthor(written: string): string {
    if (this.#author.written !== written) {
      this.#author = { written, spelling: foldText(this.fold(written.replace(/^@/, ''))) };
    }
    return this.#author.spelling;
  }
}

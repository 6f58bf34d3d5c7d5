import { IntMap } from '../core/base/int-map.ts';
import { withoutRepostMark } from '../core/text/copies.ts';
import { tokenize } from '../core/text/tokenize.ts';
import { HASH_SEED, hashOfSpelling, hashStep, TokenKind, Tokens } from '../core/text/tokens.ts';
import { tagWords } from './tag-words.ts';
import { Role, roleOfGlyph, roleOfWord, stemOf } from './vocabulary.ts';

/** A long text has named its subject by then. */
const READ_LENGTH = 600;
/** A name that this share of the texts mention is whom they speak to, such as an airline, and not what they say. */
const ADDRESSEE_SHARE = 0.02;
const MIN_ADDRESSED = 5;
const LETTERS_IN_A_TERM = 4;
const JOINING_MARKS = '-/&';

let segmenter: Intl.Segmenter | undefined;

export const NO_TERM = -1;

/**
 * Texts as runs of units: words, emoji, and characters of scripts without spaces. The arrays are parallel, with an
 * element for each place in each text. A term is what texts are compared by: a word's stem, or a few characters.
 */
export class Corpus {
  readonly texts: string[];
  /** Text `n` has the places from `offsets[n]` up to `offsets[n + 1]`. */
  readonly offsets: Int32Array;
  /** A number for each spelling. */
  readonly units: Int32Array;
  /** The term that ends at this place. */
  readonly terms: Int32Array;
  /** Whether a phrase may run on to this place from the one before. */
  readonly joins: Uint8Array;
  termCount = 0;
  readonly #starts: Uint16Array;
  readonly #ends: Uint16Array;
  readonly #isDropped: Uint8Array;
  /** By unit. */
  readonly #roles: number[] = [];
  readonly #stems: number[] = [];
  /** These two hold one more than the number, since 0 means missing. */
  readonly #unitOfHash = new IntMap();
  readonly #termOfHash = new IntMap();
  /** By term, how often it is written as a mention. */
  readonly #mentions = new Map<number, number>();
  readonly #prefixes: string[];
  #places = 0;

  /** The words of the tag's query, if one chose the texts, become no terms. */
  constructor(texts: readonly string[], tagQuery?: string) {
    const { terms: ignored, prefixes } = tagWords(tagQuery);
    this.#prefixes = prefixes;
    const all = [...texts, ...ignored].map((text) => withoutRepostMark(text).slice(0, READ_LENGTH).normalize('NFC'));
    const most = all.reduce((sum, text) => sum + text.length, 1);
    this.offsets = new Int32Array(all.length + 1);
    this.units = new Int32Array(most);
    this.terms = new Int32Array(most);
    this.joins = new Uint8Array(most);
    this.#starts = new Uint16Array(most);
    this.#ends = new Uint16Array(most);
    this.#isDropped = new Uint8Array(most);
    const tokens = new Tokens();
    for (let index = 0; index < all.length; index++) {
      this.#read(tokenize(all[index], tokens));
      this.offsets[index + 1] = this.#places;
    }
    this.texts = all.slice(0, texts.length);
    this.#dropTerms();
  }

  isGlyph(place: number): boolean {
    return this.#roles[this.units[place]] >= Role.Ideograph;
  }

  isMood(place: number): boolean {
    return this.#roles[this.units[place]] === Role.Mood;
  }

  isFiller(place: number): boolean {
    const role = this.#roles[this.units[place]];
    return role === Role.Particle || (role > Role.Content && role < Role.Mood && this.terms[place] === NO_TERM);
  }

  /** Whether it is one of the tag's words or an addressee. */
  isDropped(place: number): boolean {
    return this.#isDropped[place] === 1;
  }

  /** The first place of the term that ends here. */
  startOfTerm(place: number): number {
    if (!this.isGlyph(place)) return place;
    return place + 1 - (this.#roles[this.units[place]] === Role.Letter ? LETTERS_IN_A_TERM : 2);
  }

  /** These places as they are written, with the `#`, `@` or `$` of a lone word. */
  written(text: number, first: number, last: number): string {
    const start = this.#starts[first];
    const hasSigil = first === last && /[#@$]/.test(this.texts[text][start - 1] ?? '');
    return this.texts[text].slice(hasSigil ? start - 1 : start, this.#ends[last]);
  }

  /** The same for a script without spaces, widened to whole words. That is too slow for anything but the results. */
  wholeWords(text: number, first: number, last: number): string {
    segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
    let [from, to] = [first, last];
    while (this.joins[from]) from--;
    while (this.joins[to + 1]) to++;
    const offset = this.#starts[from];
    const run = this.texts[text].slice(offset, this.#ends[to]);
    const words = segmenter.segment(run);
    const wordAt = (at: number): Intl.SegmentData => words.containing(at - offset) as Intl.SegmentData;
    const closing = wordAt(this.#ends[last] - 1);
    return run.slice(wordAt(this.#starts[first]).index, closing.index + closing.segment.length);
  }

  #read(tokens: Tokens): void {
    const { kinds, starts, ends, text } = tokens;
    const first = this.#places;
    let joins = false;
    let glyphs = 0;
    let isEnglish = true;
    for (let index = 0; index < tokens.count; index++) {
      const kind = kinds[index];
      if (kind >= TokenKind.Clitic) {
        joins &&= starts[index + 1] === starts[index] + 1 && JOINING_MARKS.includes(text[starts[index]]);
        continue;
      }
      // The characters of a hashtag without spaces follow it as tokens of their own.
      if (index + 1 < tokens.count && starts[index + 1] < ends[index]) {
        joins = false;
        continue;
      }
      const place = this.#places++;
      const unit = (this.#unitOfHash.get(tokens.hashes[index]) || this.#addUnit(tokens, index)) - 1;
      const role = this.#roles[unit];
      const isGlyph = role >= Role.Ideograph;
      const isPlain = kind === TokenKind.Word || isGlyph;
      joins &&= isPlain && (isGlyph ? glyphs > 0 && this.#ends[place - 1] === starts[index] : glyphs === 0);
      glyphs = isGlyph ? (joins ? glyphs + 1 : 1) : 0;
      this.units[place] = unit;
      this.joins[place] = joins ? 1 : 0;
      this.#starts[place] = starts[index];
      this.#ends[place] = ends[index];
      const term = isGlyph ? this.#termOfGlyphs(place, glyphs) : this.#stems[unit];
      this.terms[place] = term;
      if (kind === TokenKind.Mention) this.#mentions.set(term, (this.#mentions.get(term) ?? 0) + 1);
      if (role === Role.OtherFiller) isEnglish = false;
      joins = isPlain;
    }
    for (let place = first; !isEnglish && place < this.#places; place++)
      if (this.#roles[this.units[place]] === Role.AmbiguousFiller) this.terms[place] = NO_TERM;
  }

  #addUnit(tokens: Tokens, index: number): number {
    const spelling = tokens.spelling(index);
    const prefix = this.#prefixes.find((each) => spelling.startsWith(each));
    const kind = tokens.kinds[index];
    const role =
      kind === TokenKind.Glyph ? roleOfGlyph(spelling) : kind === TokenKind.Emoji ? Role.Mood : roleOfWord(spelling);
    const isWord = role === Role.Content || role === Role.AmbiguousFiller || role === Role.Mood;
    this.#stems.push(isWord ? this.#termOf(hashOfSpelling(stemOf(prefix ?? spelling))) : NO_TERM);
    this.#unitOfHash.add(tokens.hashes[index], this.#roles.push(role));
    return this.#roles.length;
  }

  #termOfGlyphs(place: number, run: number): number {
    const first = this.startOfTerm(place);
    if (run <= place - first) return NO_TERM;
    const opening = this.#roles[this.units[first]];
    const closing = this.#roles[this.units[place]];
    if (opening === Role.Kana || opening === Role.Particle || closing === Role.Particle) return NO_TERM;
    let hash = ~HASH_SEED;
    for (let at = first; at <= place; at++) hash = hashStep(hash, this.units[at]);
    return this.#termOf(hash);
  }

  #termOf(hash: number): number {
    const known = this.#termOfHash.get(hash);
    if (known !== 0) return known - 1;
    this.#termOfHash.add(hash, ++this.termCount);
    return this.termCount - 1;
  }

  /** Drops the tag's terms, which were read last, and the addressees. */
  #dropTerms(): void {
    const end = this.offsets[this.texts.length];
    const isDropped = new Uint8Array(this.termCount);
    for (const term of this.terms.subarray(end, this.#places)) if (term !== NO_TERM) isDropped[term] = 1;
    const addressed = Math.max(MIN_ADDRESSED, ADDRESSEE_SHARE * this.texts.length);
    for (const [term, count] of this.#mentions) if (count >= addressed) isDropped[term] = 1;
    for (let place = 0; place < end; place++) {
      const term = this.terms[place];
      if (term === NO_TERM || !isDropped[term]) continue;
      const first = this.startOfTerm(place);
      this.terms.fill(NO_TERM, first, place + 1);
      this.#isDropped.fill(1, first, place + 1);
    }
  }
}

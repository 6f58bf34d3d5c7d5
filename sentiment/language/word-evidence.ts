import { classOf, foldOf } from '../../core/text/characters.ts';
import { hashStep, TokenKind, type Tokens } from '../../core/text/tokens.ts';
import { ModelSections } from '../model-sections.ts';
import { type Script, scriptOfToken } from './scripts.ts';

export const DETECTOR_PATH = 'models/languages.bin';

const MAGIC = 0x444c5054; // "TPLD"
const FORMAT = 1;
const TRIGRAM_SEED = 0x51ed270b;
/** A slot holds the low bits of a hash above the number of a row. */
const ROW_BITS = 17;
/** A row has four bits for each of 32 languages. */
const ROW_WORDS = 4;
const SPACE = 0x20;
const TWO_NIBBLES = 0x000f000f;
/** These two keep a language's sum within 16 bits. */
const MAX_WORDS = 60;
const MAX_LETTERS = 16;

// What each kind of word counts for, in twelfths. A capital or a hashtag often marks a name, which may be from anywhere.
const PLAIN = 12;
const CAPITALISED = 6;
const HASHTAG = 3;
/** Each letter is in three trigrams. */
const TRIGRAMS_OF_A_LETTER = 3;
export const POINTS_IN_A_NAT = 2 * PLAIN;

function slotOf(hash: number, slots: Int32Array): number {
  return Math.imul(hash, 0x9e3779b1 | 0) >>> (Math.clz32(slots.length) + 1);
}

/** The languages that share a script, and the points that each starts with. */
export interface Candidates {
  langs: string[];
  start: Int32Array;
}

/** Naive Bayes over words, and over the trigrams of unlisted ones. `tools/model/recipe/languages.py` makes the tables. */
export class WordEvidence {
  readonly candidates = new Map<string, Candidates>();
  /** For each candidate, after `weigh`. */
  readonly points = new Int32Array(ROW_WORDS * 8);
  /** Two languages are summed at once, in the halves of a number. */
  readonly #sums = new Int32Array(ROW_WORDS * 4);
  readonly #english: Int32Array;
  readonly #slots: Int32Array;
  readonly #rows: Int32Array;

  constructor(file: Uint8Array) {
    const sections = new ModelSections('The language detector', file, MAGIC, FORMAT);
    const [english, slots, rows, description] = sections.integers(4);
    this.#english = sections.integers(english);
    this.#slots = sections.integers(slots);
    this.#rows = sections.integers(rows);
    const json = new TextDecoder().decode(sections.bytes(description));
    sections.requireEnd();
    for (const [script, handicaps] of Object.entries<Record<string, number>>(JSON.parse(json))) {
      const start = Int32Array.from(Object.values(handicaps), (handicap) => -handicap * PLAIN);
      this.candidates.set(script, { langs: Object.keys(handicaps), start });
    }
  }

  /** Settles most English posts from a table that fits the processor's cache. False leaves the question open. */
  isPlainlyEnglish({ count, kinds, hashes }: Tokens): boolean {
    const english = this.#english;
    const shift = Math.clz32(english.length) + 1;
    let clear = 0;
    let others = 0;
    for (let index = 0; index < count; index++) {
      // Without a branch, since none could be predicted. Only the kinds Word and Glyph have these bits clear.
      const isWord = ((kinds[index] & ~TokenKind.Glyph) - 1) >>> 31;
      const entry = english[Math.imul(hashes[index], 0x9e3779b1 | 0) >>> shift];
      const isListed = (((entry ^ hashes[index]) >>> 1) - 1) >>> 31;
      clear += isWord & isListed & entry;
      others += isWord & ~isListed;
    }
    return clear >= 2 && 3 * clear > 2 * others;
  }

  /** Fills `points` from the words in that script, and returns their number. */
  weigh(tokens: Tokens, script: Script, { start }: Candidates): number {
    const { text, count, kinds, hashes, starts, ends } = tokens;
    const sums = this.#sums;
    for (let at = 0; at < sums.length; at++) sums[at] = 0;
    let words = 0;
    let hashtags = 0;
    for (let index = 0; index < count && words + hashtags < MAX_WORDS; index++) {
      const kind = kinds[index];
      if ((kind !== TokenKind.Word && kind !== TokenKind.Hashtag) || scriptOfToken(tokens, index) !== script) continue;
      // Neither `RT` nor the mouth of `:D` is a word.
      if (tokens.isWritten(index, 'rt') || (ends[index] - starts[index] === 1 && text[starts[index] - 1] === ':'))
        continue;
      const first = text.charCodeAt(starts[index]);
      classOf(first);
      const weight =
        kind === TokenKind.Hashtag ? HASHTAG : words === 0 || foldOf(first) === first ? PLAIN : CAPITALISED;
      if (kind === TokenKind.Word) words++;
      else hashtags++;
      if (!this.#add(hashes[index], weight) && kind === TokenKind.Word) {
        this.#addTrigrams(text, starts[index], ends[index], weight / TRIGRAMS_OF_A_LETTER);
      }
    }
    for (let at = 0; at < start.length; at++) {
      this.points[at] = start[at] + ((sums[((at >> 3) << 2) | (at & 3)] >>> ((at & 4) << 2)) & 0xffff);
    }
    return words;
  }

  #addTrigrams(text: string, start: number, end: number, weight: number): void {
    let before = 0;
    let last = SPACE;
    for (let at = start; at <= Math.min(end, start + MAX_LETTERS); at++) {
      const code = at < end ? text.charCodeAt(at) : SPACE;
      classOf(code);
      const letter = foldOf(code);
      // A stretched letter is no language's spelling.
      if (letter === last && letter === before) continue;
      if (before !== 0) this.#add(hashStep(hashStep(hashStep(TRIGRAM_SEED, before), last), letter), weight);
      before = last;
      last = letter;
    }
  }

  #add(hash: number, weight: number): boolean {
    const slots = this.#slots;
    let slot = slotOf(hash, slots);
    while (slots[slot] !== 0 && (slots[slot] ^ (hash << ROW_BITS)) >>> ROW_BITS !== 0) {
      slot = (slot + 1) & (slots.length - 1);
    }
    if (slots[slot] === 0) return false;
    const row = ((slots[slot] & ((1 << ROW_BITS) - 1)) - 1) * ROW_WORDS;
    const sums = this.#sums;
    for (let part = 0; part < ROW_WORDS; part++) {
      const bits = this.#rows[row + part];
      sums[4 * part] += Math.imul(bits & TWO_NIBBLES, weight);
      sums[4 * part + 1] += Math.imul((bits >>> 4) & TWO_NIBBLES, weight);
      sums[4 * part + 2] += Math.imul((bits >>> 8) & TWO_NIBBLES, weight);
      sums[4 * part + 3] += Math.imul((bits >>> 12) & TWO_NIBBLES, weight);
    }
    return true;
  }
}

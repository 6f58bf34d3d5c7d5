import { LIMITS } from '../../core/base/limits.ts';
import { CharClass, classOf, foldOf, SHARP_S } from '../../core/text/characters.ts';
import { HASH_SEED, hashOfSpelling, hashStep } from '../../core/text/tokens.ts';
import type { RowSink, Speller } from './text-reader.ts';
import { NOT_FOUND, Row, rarityOf, rowOf, type Vocabulary } from './vocabulary.ts';

/** The vocabulary writes a piece that goes on with a word as `+piece`. */
const SUFFIX_SEED = hashOfSpelling('+');
const MAX_LETTERS = LIMITS.postTextLength;
/** Prices, in units of rarity. Each piece costs extra, so that few long ones win. */
const PIECE_PRICE = 16;
const UNKNOWN_PRICE = 120;
const NO_WAY = 0x7fffffff;

function isHangul(code: number): boolean {
  return code >= 0xac00 && code <= 0xd7a3;
}

function longestPieceFrom(code: number): number {
  return code >= 0x3400 ? 4 : code >= 0x3000 ? 7 : 12;
}

/** Arabic vowel marks and tatweel, which writers mostly leave out. */
function isOptional(code: number): boolean {
  return (code >= 0x64b && code <= 0x652) || code === 0x640 || classOf(code) === CharClass.Ignored;
}

function isCapital(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  classOf(code);
  return foldOf(code) !== code;
}

/** Cuts inflected words, compounds and unspaced scripts into the likeliest run of known pieces. */
export class PieceSpeller implements Speller {
  readonly #vocabulary: Vocabulary;
  readonly #letters = new Int32Array(MAX_LETTERS + 1);
  readonly #offsets = new Int32Array(MAX_LETTERS + 2);
  /** For the letters before each index: the lowest price, and the row and start of the last piece. */
  readonly #prices = new Int32Array(MAX_LETTERS + 2);
  readonly #lastRows = new Int32Array(MAX_LETTERS + 2);
  readonly #lastStarts = new Int32Array(MAX_LETTERS + 2);
  readonly #cuts = new Int32Array(MAX_LETTERS + 2);

  constructor(vocabulary: Vocabulary) {
    this.#vocabulary = vocabulary;
  }

  word(hash: number, text: string, start: number, end: number, sink: RowSink, lang: string): void {
    const entry = this.#vocabulary.find(hash);
    const first = text.charCodeAt(start);
    // German capitalises its nouns, and Turkish has too many forms of a word to list.
    const mayBeName = first < 0x250 && lang !== 'de' && lang !== 'tr';
    if (entry !== NOT_FOUND) sink.addWord(rowOf(entry), start, end);
    else if (first <= 0x39) sink.addWord(Row.Number, start, end);
    else if (mayBeName && isCapital(text, start) && !isCapital(text, end - 1)) sink.addWord(Row.Unknown, start, end);
    else this.#addPieces(this.#cut(text, start, end, true), sink, start, end);
  }

  hashtag(hash: number, text: string, start: number, end: number, sink: RowSink): void {
    const entry = this.#vocabulary.find(hash);
    if (entry !== NOT_FOUND) {
      sink.addWord(rowOf(entry), start, end);
      return;
    }
    for (let from = start, at = start + 1; at <= end; at++) {
      if (at < end && text[at] !== '_' && !(isCapital(text, at) && !isCapital(text, at - 1))) continue;
      this.#addPieces(this.#cut(text, from, at, false), sink, start, end);
      from = at < end && text[at] === '_' ? at + 1 : at;
    }
  }

  glyphs(text: string, start: number, end: number, sink: RowSink): void {
    const cuts = this.#cuts;
    for (let piece = this.#cut(text, start, end, false); piece > 0; piece--) {
      const to = cuts[piece - 1];
      sink.addWord(this.#lastRows[to], this.#offsets[this.#lastStarts[to]], this.#offsets[to]);
    }
  }

  #addPieces(count: number, sink: RowSink, start: number, end: number): void {
    for (let piece = count; piece > 0; piece--) sink.addWord(this.#lastRows[this.#cuts[piece - 1]], start, end);
  }

  /** Folds the span into `#letters`, with no letter more than twice in a row, and returns their number. */
  #spell(text: string, start: number, end: number): number {
    const letters = this.#letters;
    let length = 0;
    for (let at = start; at < end && length < MAX_LETTERS; at++) {
      const offset = at;
      const code = text.codePointAt(at) as number;
      if (code > 0xffff) at++;
      if (isOptional(code)) continue;
      const letter = foldOf(code);
      if (length > 1 && letters[length - 1] === letter && letters[length - 2] === letter) continue;
      for (let times = letter === SHARP_S ? 2 : 1; times > 0; times--) {
        this.#offsets[length] = offset;
        letters[length++] = letter === SHARP_S ? 0x73 : letter;
      }
    }
    this.#offsets[length] = end;
    return length;
  }

  /** Leaves where each piece ends in `#cuts`, last piece first, and returns their number. */
  #cut(text: string, start: number, end: number, isOneWord: boolean): number {
    const letters = this.#letters;
    const length = this.#spell(text, start, end);
    this.#prices.fill(NO_WAY, 1, length + 1);
    for (let from = 0; from < length; from++) {
      const isInside = isOneWord && from > 0;
      // Short words turn up by chance inside long ones, as "no" and "mal" do.
      const shortestWord = !isInside ? 1 : isHangul(letters[from]) ? 2 : 4;
      const last = Math.min(length, from + longestPieceFrom(letters[from]));
      let wordHash = HASH_SEED;
      let suffixHash = SUFFIX_SEED;
      this.#offer(from, from + 1, Row.Unknown, UNKNOWN_PRICE);
      for (let to = from + 1; to <= last; to++) {
        wordHash = hashStep(wordHash, letters[to - 1]);
        suffixHash = hashStep(suffixHash, letters[to - 1]);
        if (to - from >= shortestWord) this.#offerPiece(from, to, wordHash);
        if (isInside) this.#offerPiece(from, to, suffixHash);
      }
    }
    let count = 0;
    for (let to = length; to > 0; to = this.#lastStarts[to]) this.#cuts[count++] = to;
    return count;
  }

  #offerPiece(from: number, to: number, hash: number): void {
    const entry = this.#vocabulary.findCommon(hash);
    if (entry !== NOT_FOUND) this.#offer(from, to, rowOf(entry), PIECE_PRICE + rarityOf(entry));
  }

  #offer(from: number, to: number, row: number, price: number): void {
    if (this.#prices[from] + price >= this.#prices[to]) return;
    this.#prices[to] = this.#prices[from] + price;
    this.#lastRows[to] = row;
    this.#lastStarts[to] = from;
  }
}

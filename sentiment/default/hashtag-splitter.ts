import { HASH_SEED, hashStep } from '../../core/text/tokens.ts';
import { NOT_FOUND, Row, rarityOf, rowOf, type Vocabulary } from './vocabulary.ts';

const LOWER_CASE = 0x20;
const MAX_LENGTH = 64;
const MAX_WORD = 13;
/** Prices, in units of rarity, that keep a hashtag from falling into crumbs. */
const WORD_PRICE = 10;
const UNKNOWN_PRICE = 56;
const UNKNOWN_LETTER_PRICE = 7;

/** Nearly any few letters are some rare word, so the shorter a word, the commoner it must be. */
function rarityLimit(letters: number): number {
  return 22 + 8 * letters;
}

function isLower(code: number): boolean {
  return code >= 0x61;
}

function isSeparator(code: number): boolean {
  return code <= 0x39 || code === 0x5f;
}

/** Reads `#WorstDayEver` and `#worstdayever` as three words. */
export class HashtagSplitter {
  /** The rows of the last split. */
  readonly rows = new Int32Array(MAX_LENGTH);
  readonly #vocabulary: Vocabulary;
  readonly #letters = new Int32Array(MAX_LENGTH);
  /** For the letters before each offset: the lowest price, and the row and start of the last word. */
  readonly #prices = new Int32Array(MAX_LENGTH + 1);
  readonly #lastRows = new Int32Array(MAX_LENGTH + 1);
  readonly #lastStarts = new Int32Array(MAX_LENGTH + 1);
  #count = 0;

  constructor(vocabulary: Vocabulary) {
    this.#vocabulary = vocabulary;
  }

  /** Cuts at capitals, digits and underscores, then inside any piece that is no word. Returns the number of rows. */
  split(text: string, start: number, end: number): number {
    this.#count = 0;
    let length = 0;
    let hash = HASH_SEED;
    let previous = 0;
    for (let at = start; at < Math.min(end, start + MAX_LENGTH); at++) {
      const code = text.charCodeAt(at);
      if (isSeparator(code) || (isLower(previous) && !isLower(code))) {
        this.#addPiece(hash, length);
        length = 0;
        hash = HASH_SEED;
      }
      previous = code;
      if (isSeparator(code)) continue;
      this.#letters[length++] = code | LOWER_CASE;
      hash = hashStep(hash, code | LOWER_CASE);
    }
    this.#addPiece(hash, length);
    return this.#count;
  }

  #addPiece(hash: number, length: number): void {
    if (length === 0) return;
    const entry = this.#vocabulary.find(hash);
    if (entry !== NOT_FOUND || !this.#findCheapestWords(length)) {
      this.rows[this.#count++] = entry === NOT_FOUND ? Row.Unknown : rowOf(entry);
      return;
    }
    for (let end = length; end > 0; end = this.#lastStarts[end]) this.#count++;
    for (let end = length, at = this.#count; end > 0; end = this.#lastStarts[end]) {
      this.rows[--at] = this.#lastRows[end];
    }
  }

  /** False if the letters are likelier to be one unknown word. */
  #findCheapestWords(length: number): boolean {
    const vocabulary = this.#vocabulary;
    const letters = this.#letters;
    const limit = UNKNOWN_PRICE + UNKNOWN_LETTER_PRICE * length;
    const prices = this.#prices.fill(limit, 1, length + 1);
    for (let from = 0; from < length; from++) {
      if (prices[from] === limit) continue;
      let hash = HASH_SEED;
      for (let to = from + 1; to <= Math.min(length, from + MAX_WORD); to++) {
        hash = hashStep(hash, letters[to - 1]);
        const entry = vocabulary.findCommon(hash);
        if (entry === NOT_FOUND || rarityOf(entry) > rarityLimit(to - from)) continue;
        const price = prices[from] + WORD_PRICE + rarityOf(entry);
        if (price >= prices[to]) continue;
        prices[to] = price;
        this.#lastRows[to] = rowOf(entry);
        this.#lastStarts[to] = from;
      }
    }
    return prices[length] < limit;
  }
}

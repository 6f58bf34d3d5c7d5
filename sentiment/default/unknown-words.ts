import { HASH_SEED, hashStep } from '../../core/text/tokens.ts';
import { NOT_FOUND, rarityOf, type Vocabulary } from './vocabulary.ts';

const LOWER_CASE = 0x20;
const MAX_STRETCHES = 3;
const MAX_HASHTAG = 40;
const MAX_PART = 14;
/** Prices, in units of rarity, that keep a hashtag from falling into crumbs. */
const PART_PRICE = 14;
const SHORT_PART_PRICE = 12;
const UNKNOWN_PRICE = 56;
const UNKNOWN_LETTER_PRICE = 7;
const CAPITAL_DISCOUNT = 20;

/** The entry of the commonest word that a stretched one such as "goooood" may stand for, or `NOT_FOUND`. */
export function findStretched(vocabulary: Vocabulary, text: string, start: number, end: number): number {
  let best = NOT_FOUND;
  let stretches = 1;
  // Each bit of `doubled` says whether one stretch stands for two letters or for one.
  for (let doubled = 0; doubled < 1 << Math.min(stretches, MAX_STRETCHES); doubled++) {
    let hash = HASH_SEED;
    stretches = 0;
    for (let at = start; at < end; ) {
      const code = text.charCodeAt(at) | LOWER_CASE;
      const runStart = at++;
      while (at < end && (text.charCodeAt(at) | LOWER_CASE) === code) at++;
      hash = hashStep(hash, code);
      if (at - runStart > 2 ? (doubled >> stretches++) & 1 : at - runStart === 2) hash = hashStep(hash, code);
    }
    if (stretches === 0) break;
    const entry = vocabulary.find(hash);
    if (entry !== NOT_FOUND && (best === NOT_FOUND || rarityOf(entry) < rarityOf(best))) best = entry;
  }
  return best;
}

/** Splits `#worstdayever` into the likeliest run of known words. */
export class HashtagSplitter {
  /** For the letters from each offset on: the lowest price, and the entry and end of the first word. */
  readonly #prices = new Int32Array(MAX_HASHTAG + 1);
  readonly #firstEntries = new Int32Array(MAX_HASHTAG);
  readonly #firstEnds = new Int32Array(MAX_HASHTAG);
  /** The words of the last split. */
  readonly entries = new Int32Array(MAX_HASHTAG);

  /** Returns the number of words, which is 0 if the tag is likelier to be one unknown word. */
  split(vocabulary: Vocabulary, text: string, start: number, end: number): number {
    const length = end - start;
    if (length > MAX_HASHTAG) return 0;
    const limit = UNKNOWN_PRICE + UNKNOWN_LETTER_PRICE * length;
    this.#prices.fill(limit, 0, length);
    this.#prices[length] = 0;
    for (let from = length - 1; from >= 0; from--) this.#chooseFirstWord(vocabulary, text, start, from, length, limit);
    if (this.#prices[0] >= limit) return 0;
    let count = 0;
    for (let from = 0; from < length; from = this.#firstEnds[from]) this.entries[count++] = this.#firstEntries[from];
    return count;
  }

  #chooseFirstWord(
    vocabulary: Vocabulary,
    text: string,
    start: number,
    from: number,
    length: number,
    limit: number,
  ): void {
    const prices = this.#prices;
    const first = text.charCodeAt(start + from);
    if (first <= 0x39 || first === 0x5f) {
      // Digits and underscores only separate words.
      prices[from] = prices[from + 1];
      this.#firstEntries[from] = NOT_FOUND;
      this.#firstEnds[from] = from + 1;
      return;
    }
    const opensWord = from > 0 && first < 0x61 && text.charCodeAt(start + from - 1) >= 0x61;
    const base = PART_PRICE - (opensWord ? CAPITAL_DISCOUNT : 0);
    let hash = HASH_SEED;
    for (let to = from + 1; to <= Math.min(length, from + MAX_PART); to++) {
      hash = hashStep(hash, text.charCodeAt(start + to - 1) | LOWER_CASE);
      const entry = prices[to] < limit ? vocabulary.find(hash) : NOT_FOUND;
      if (entry === NOT_FOUND) continue;
      const price = prices[to] + base + rarityOf(entry) + (to - from < 3 ? SHORT_PART_PRICE : 0);
      if (price >= prices[from]) continue;
      prices[from] = price;
      this.#firstEntries[from] = entry;
      this.#firstEnds[from] = to;
    }
  }
}

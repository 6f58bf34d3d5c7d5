/** Rows that stand for a kind of token rather than for a word. */
export const Row = {
  /** Names share this with unknown words, so that no name carries a mood. */
  Unknown: 0,
  Number: 1,
  Comma: 2,
  Stop: 3,
  Ellipsis: 4,
  Question: 5,
} as const;
export const FIRST_WORD_ROW = 6;

export const NOT_FOUND = -1;
const RARITY_BITS = 8;

export function rowOf(entry: number): number {
  return entry >> RARITY_BITS;
}

/** Grows with the logarithm of the word's rank, so the rarities of a run of words add up like improbabilities. */
export function rarityOf(entry: number): number {
  return entry & ((1 << RARITY_BITS) - 1);
}

function firstSlot(hash: number, shift: number): number {
  return (Math.imul(hash, 0x9e3779b1 | 0) >>> shift) << 1;
}

export interface WordList {
  /** Token hashes, most frequent first. */
  hashes: Int32Array;
  /** Spellings of one word share a row. */
  rows: Int32Array;
}

/** An open-addressed table from a token's hash to its entry. A `Map` is several times slower at this size. */
export class Vocabulary {
  readonly #slots: Int32Array;
  readonly #shift: number;
  /** A bit for each common word. It fits the processor's cache, which the table does not. */
  readonly #filter: Int32Array;
  readonly #filterShift: number;

  constructor({ hashes, rows }: WordList, commonWords: number) {
    const filterBits = Math.ceil(Math.log2(commonWords / 2));
    this.#filter = new Int32Array(2 ** filterBits);
    this.#filterShift = 32 - filterBits;
    const bits = Math.ceil(Math.log2(hashes.length * 1.5 + 2));
    this.#shift = 32 - bits;
    this.#slots = new Int32Array(2 << bits).fill(NOT_FOUND);
    for (let rank = 0; rank < hashes.length; rank++) {
      const slot = this.#slotOf(hashes[rank]);
      if (rank < commonWords) this.#filter[hashes[rank] >>> this.#filterShift] |= 1 << hashes[rank];
      this.#slots[slot] = hashes[rank];
      this.#slots[slot + 1] = (rows[rank] << RARITY_BITS) | Math.round(4 * Math.log2(rank + 2));
    }
  }

  /** The word's entry, or `NOT_FOUND`. */
  find(hash: number): number {
    return this.#slots[this.#slotOf(hash) + 1];
  }

  /**
   * Looks in each hash's first slot only, where the common words are, so `NOT_FOUND` is not the last word.
   * The loop has no branch, which lets its reads wait for memory side by side.
   */
  glance(hashes: Int32Array, count: number, entries: Int32Array): void {
    const slots = this.#slots;
    const shift = this.#shift;
    for (let index = 0; index < count; index++) {
      const slot = firstSlot(hashes[index], shift);
      const difference = slots[slot] ^ hashes[index];
      entries[index] = slots[slot + 1] | ((difference | (0 - difference)) >> 31);
    }
  }

  /** Like `find`, but quick to miss, and it misses most words past the common ones too. */
  findCommon(hash: number): number {
    return (this.#filter[hash >>> this.#filterShift] >> hash) & 1 ? this.find(hash) : NOT_FOUND;
  }

  #slotOf(hash: number): number {
    const slots = this.#slots;
    let slot = firstSlot(hash, this.#shift);
    while (slots[slot] !== hash && slots[slot + 1] !== NOT_FOUND) slot = (slot + 2) & (slots.length - 1);
    return slot;
  }
}

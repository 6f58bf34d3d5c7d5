import { LIMITS } from '../../core/base/limits.ts';

const FIRST_SLOTS = 2 ** 13;
const GROWTH = 8;

/** Where the table holds a fingerprint, or the free place where it belongs. A fingerprint takes two numbers. */
function placeIn(table: Int32Array, high: number, low: number): number {
  const mask = table.length - 1;
  let place = (low << 1) & mask;
  while (table[place] !== 0 && (table[place] !== high || table[place + 1] !== low)) place = (place + 2) & mask;
  return place;
}

function put(table: Int32Array, high: number, low: number): void {
  const place = placeIn(table, high, low);
  table[place] = high;
  table[place + 1] = low;
}

/** Remembers at least as many ids as a stream does, as 64-bit fingerprints, in at most 64 MB. */
export class RecentIds {
  #current: Int32Array = new Int32Array(FIRST_SLOTS * 2);
  #previous: Int32Array | undefined;
  #size = 0;
  #high = 0;
  #low = 0;

  has(id: string): boolean {
    this.#fingerprint(id);
    return this.#isIn(this.#current) || (this.#previous !== undefined && this.#isIn(this.#previous));
  }

  /** False if the id was there already. */
  add(id: string): boolean {
    if (this.has(id)) return false;
    put(this.#current, this.#high, this.#low);
    if (++this.#size === LIMITS.rememberedIds) {
      [this.#current, this.#previous] = [
        this.#previous?.fill(0) ?? new Int32Array(this.#current.length),
        this.#current,
      ];
      this.#size = 0;
    } else if (this.#size * 4 > this.#current.length) {
      const full = this.#current;
      this.#current = new Int32Array(full.length * GROWTH);
      for (let at = 0; at < full.length; at += 2) if (full[at] !== 0) put(this.#current, full[at], full[at + 1]);
    }
    return true;
  }

  #isIn(table: Int32Array): boolean {
    return table[placeIn(table, this.#high, this.#low)] !== 0;
  }

  #fingerprint(id: string): void {
    let high = 0x2545f491;
    let low = 0x6c8e9cf5;
    for (let at = 0; at < id.length; at++) {
      const code = id.charCodeAt(at);
      high = Math.imul(high ^ code, 0x9e3779b1);
      high ^= high >>> 15;
      low = Math.imul(low ^ code, 0x85ebca77);
      low ^= low >>> 13;
    }
    // Zero marks a free place.
    this.#high = high || 1;
    this.#low = low;
  }
}

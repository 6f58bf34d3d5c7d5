import { LIMITS } from '../../core/base/limits.ts';

const FIRST_SLOTS = 2 ** 14;
const GROWTH = 4;
/** Two numbers for the fingerprint, and one for the mark. */
const SLOT = 3;

/** Where the table holds a fingerprint, or the free place where it belongs. */
function placeIn(table: Int32Array, high: number, low: number): number {
  let place = (low & (((table.length / SLOT) | 0) - 1)) * SLOT;
  while (table[place] !== 0 && (table[place] !== high || table[place + 1] !== low)) {
    place = place + SLOT === table.length ? 0 : place + SLOT;
  }
  return place;
}

function put(table: Int32Array, high: number, low: number, mark: number, place = placeIn(table, high, low)): void {
  table[place] = high;
  table[place + 1] = low;
  table[place + 2] = mark;
}

/** Remembers at least as many ids as a stream does, as 64-bit fingerprints with a 32-bit mark, in at most 96 MB. */
export class RecentIds {
  /** Whether some ids are here only with a suffix, so that a new one must be looked for in that form too. */
  hasSuffixedIds = false;
  #current: Int32Array = new Int32Array(FIRST_SLOTS * SLOT);
  #previous: Int32Array | undefined;
  #size = 0;
  #high = 0;
  #low = 0;

  /** Undefined for an id that is not there. */
  markOf(id: string): number | undefined {
    this.#fingerprint(id);
    return this.#markIn(this.#current) ?? (this.#previous && this.#markIn(this.#previous));
  }

  /** Adds a new id. For one that was there already, it gives the mark that came with it. */
  add(id: string, mark = 0): number | undefined {
    this.#fingerprint(id);
    const place = placeIn(this.#current, this.#high, this.#low);
    if (this.#current[place] !== 0) return this.#current[place + 2];
    const earlier = this.#previous && this.#markIn(this.#previous);
    if (earlier !== undefined) return earlier;
    put(this.#current, this.#high, this.#low, mark, place);
    if (++this.#size === LIMITS.rememberedIds) {
      [this.#current, this.#previous] = [
        this.#previous?.fill(0) ?? new Int32Array(this.#current.length),
        this.#current,
      ];
      this.#size = 0;
    } else if (this.#size * 2 * SLOT > this.#current.length) {
      const full = this.#current;
      this.#current = new Int32Array(full.length * GROWTH);
      for (let at = 0; at < full.length; at += SLOT) {
        if (full[at] !== 0) put(this.#current, full[at], full[at + 1], full[at + 2]);
      }
    }
    return undefined;
  }

  #markIn(table: Int32Array): number | undefined {
    const place = placeIn(table, this.#high, this.#low);
    return table[place] === 0 ? undefined : table[place + 2];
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

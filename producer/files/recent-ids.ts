import { LIMITS } from '../../core/limits.ts';

const SLOTS = 2 ** 22;

/** Remembers at least as many ids as a stream does, as 64-bit fingerprints, in at most 64 MB. */
export class RecentIds {
  #current = new Int32Array(SLOTS * 2);
  #previous: Int32Array<ArrayBuffer> | undefined;
  #size = 0;
  #high = 0;
  #low = 0;

  has(id: string): boolean {
    this.#fingerprint(id);
    return this.#current[this.#slotIn(this.#current)] !== 0 || this.#isInPrevious();
  }

  /** False if the id was there already. */
  add(id: string): boolean {
    this.#fingerprint(id);
    const slot = this.#slotIn(this.#current);
    if (this.#current[slot] !== 0 || this.#isInPrevious()) return false;
    this.#current[slot] = this.#high;
    this.#current[slot + 1] = this.#low;
    if (++this.#size === LIMITS.rememberedIds) {
      [this.#current, this.#previous] = [this.#previous?.fill(0) ?? new Int32Array(SLOTS * 2), this.#current];
      this.#size = 0;
    }
    return true;
  }

  #isInPrevious(): boolean {
    return this.#previous !== undefined && this.#previous[this.#slotIn(this.#previous)] !== 0;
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
    // Zero marks a free slot.
    this.#high = high || 1;
    this.#low = low;
  }

  /** The slot that holds the fingerprint, or the free one where it belongs. */
  #slotIn(table: Int32Array): number {
    let slot = (this.#low & (SLOTS - 1)) * 2;
    while (table[slot] !== 0 && (table[slot] !== this.#high || table[slot + 1] !== this.#low)) {
      slot = (slot + 2) & (SLOTS * 2 - 1);
    }
    return slot;
  }
}

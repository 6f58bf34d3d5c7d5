import { LIMITS } from '../core/base/limits.ts';

const MAX_LOAD = 0.6;

/** How many ids a partition must remember so that all together hold the promised number, however they fall. */
export function seenLimitFor(partitions: number): number {
  const share = LIMITS.rememberedIds / partitions;
  return Math.ceil(partitions === 1 ? share : share + 8 * Math.sqrt(share));
}

/** An open-addressed set of 64-bit values, each as two 32-bit halves. A low half of 0 marks an empty slot. */
class FingerprintTable {
  slots: Int32Array;
  size = 0;

  constructor(length = 512) {
    this.slots = new Int32Array(length);
  }

  /** The slot that holds the value, or the empty one where it belongs. */
  slotOf(high: number, low: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (high << 1) & mask;
    while (slots[slot + 1] !== 0 && (slots[slot] !== high || slots[slot + 1] !== low)) slot = (slot + 2) & mask;
    return slot;
  }

  put(slot: number, high: number, low: number): void {
    this.slots[slot] = high;
    this.slots[slot + 1] = low;
    if (++this.size * 2 > this.slots.length * MAX_LOAD) this.#grow();
  }

  #grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] === 0) continue;
      const slot = this.slotOf(old[at], old[at + 1]);
      this.slots[slot] = old[at];
      this.slots[slot + 1] = old[at + 1];
    }
  }
}

/** At least the last `limit` ids of one stream and partition, as 64-bit fingerprints, in two generations. */
export class SeenIds {
  readonly #limit: number;
  #current = new FingerprintTable();
  #previous: FingerprintTable | undefined;
  #fresh = new DataView(new ArrayBuffer(1024));
  #freshBytes = 0;

  constructor(limit: number, stored: readonly Buffer[] = []) {
    this.#limit = limit;
    for (const chunk of stored) {
      for (let at = 0; at < chunk.length; at += 8) this.#insert(chunk.readInt32LE(at), chunk.readInt32LE(at + 4));
    }
  }

  get bytes(): number {
    return this.#current.slots.byteLength + (this.#previous?.slots.byteLength ?? 0);
  }

  /** False if the id was seen before. The fingerprint is part of the stored format. */
  add(id: string): boolean {
    let a = 0x9747b28c ^ id.length;
    let b = 0x1b873593;
    for (let at = 0; at < id.length; at++) {
      const code = id.charCodeAt(at);
      a = Math.imul(a ^ code, 0x9e3779b1);
      a ^= a >>> 15;
      b = Math.imul(b + code, 0x85ebca77) + a;
      b = (b << 13) | (b >>> 19);
    }
    const high = avalanche(a + avalanche(b));
    const low = avalanche(b ^ high) || 1;
    if (!this.#insert(high, low)) return false;

    if (this.#freshBytes === this.#fresh.byteLength) {
      const larger = new Uint8Array(this.#freshBytes * 2);
      larger.set(new Uint8Array(this.#fresh.buffer));
      this.#fresh = new DataView(larger.buffer);
    }
    this.#fresh.setInt32(this.#freshBytes, high, true);
    this.#fresh.setInt32(this.#freshBytes + 4, low, true);
    this.#freshBytes += 8;
    return true;
  }

  /** The fingerprints added since the last call, for the store. */
  takeFresh(): Buffer {
    const fresh = Buffer.from(this.#fresh.buffer.slice(0, this.#freshBytes));
    this.#freshBytes = 0;
    return fresh;
  }

  #insert(high: number, low: number): boolean {
    const current = this.#current;
    const previous = this.#previous;
    const slot = current.slotOf(high, low);
    if (current.slots[slot + 1] !== 0) return false;
    if (previous && previous.slots[previous.slotOf(high, low) + 1] !== 0) return false;
    current.put(slot, high, low);
    if (current.size >= this.#limit) {
      previous?.slots.fill(0);
      if (previous) previous.size = 0;
      this.#current = previous ?? new FingerprintTable(current.slots.length);
      this.#previous = current;
    }
    return true;
  }
}

function avalanche(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

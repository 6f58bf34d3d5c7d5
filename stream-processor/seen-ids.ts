import { LIMITS } from '../core/base/limits.ts';
import { fingerprint } from '../core/posts/fingerprint.ts';

const MAX_LOAD = 0.6;
const halves = new Int32Array(2);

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
  /** In the tables, but to be taken for new once more. */
  readonly #forgotten = new Set<string>();

  constructor(limit: number, stored: readonly Buffer[] = []) {
    this.#limit = limit;
    for (const chunk of stored) {
      for (let at = 0; at < chunk.length; at += 8) this.#insert(chunk.readInt32LE(at), chunk.readInt32LE(at + 4));
    }
  }

  get bytes(): number {
    return this.#current.slots.byteLength + (this.#previous?.slots.byteLength ?? 0);
  }

  has(id: string): boolean {
    fingerprint(id, id.length, halves);
    const [high, low] = halves;
    const isIn = (table?: FingerprintTable): boolean =>
      table !== undefined && table.slots[table.slotOf(high, low) + 1] !== 0;
    return (isIn(this.#current) || isIn(this.#previous)) && !this.#forgotten.has(`${high}:${low}`);
  }

  /** False if the id was seen before. */
  add(id: string): boolean {
    fingerprint(id, id.length, halves);
    const high = halves[0];
    const low = halves[1];
    const wasForgotten = this.#forgotten.size > 0 && this.#forgotten.delete(`${high}:${low}`);
    if (!this.#insert(high, low) && !wasForgotten) return false;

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

  /** Takes back fingerprints that `takeFresh` gave, because their commit was refused. */
  forget(fingerprints: Buffer): void {
    for (let at = 0; at < fingerprints.length; at += 8) {
      this.#forgotten.add(`${fingerprints.readInt32LE(at)}:${fingerprints.readInt32LE(at + 4)}`);
    }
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

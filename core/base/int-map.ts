/** Maps 32-bit keys to positive integers. A `Map` stops at 16 million entries, and a large corpus has more n-grams. */
export class IntMap {
  #size = 0;
  #shift = 32 - 10;
  /** Pairs of key and value. A value of 0 marks a free slot. */
  #slots = new Int32Array(2 << 10);

  /** 0 if the key is missing. */
  get(key: number): number {
    return this.#slots[this.#find(key) + 1];
  }

  add(key: number, amount: number): void {
    const at = this.#find(key);
    const isNew = this.#slots[at + 1] === 0;
    this.#slots[at] = key;
    this.#slots[at + 1] += amount;
    if (isNew && ++this.#size > this.#slots.length / 3) this.#grow();
  }

  forEach(visit: (key: number, value: number) => void): void {
    const slots = this.#slots;
    for (let at = 0; at < slots.length; at += 2) {
      if (slots[at + 1] !== 0) visit(slots[at], slots[at + 1]);
    }
  }

  #find(key: number): number {
    const slots = this.#slots;
    // Mixing in the size keeps keys from piling up when one map is filled in the order of a larger one.
    let at = (Math.imul(key ^ (key >>> this.#shift), 0x9e3779b1 + 2 * this.#shift) >>> this.#shift) << 1;
    while (slots[at + 1] !== 0 && slots[at] !== key) at = (at + 2) & (slots.length - 1);
    return at;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(old.length * 2);
    this.#shift--;
    this.#size = 0;
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] !== 0) this.add(old[at], old[at + 1]);
    }
  }
}

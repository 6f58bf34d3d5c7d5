/** A growing list that costs four bytes an item. */
export class IntList {
  length = 0;
  #items = new Int32Array(1024);

  push(item: number): void {
    if (this.length === this.#items.length) {
      const grown = new Int32Array(this.length * 2);
      grown.set(this.#items);
      this.#items = grown;
    }
    this.#items[this.length++] = item;
  }

  /** A view, valid until the list next changes. */
  view(): Int32Array {
    return this.#items.subarray(0, this.length);
  }
}

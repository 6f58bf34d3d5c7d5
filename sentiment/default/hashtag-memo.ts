const SLOT_BITS = 11;
const MAX_LETTERS = 32;
const MAX_ROWS = 8;

/** How recent hashtags were read. Streams repeat them, and splitting one costs as much as reading a whole post. */
export class HashtagMemo {
  readonly #letters = new Uint16Array(MAX_LETTERS << SLOT_BITS);
  readonly #lengths = new Uint8Array(1 << SLOT_BITS);
  readonly #rows = new Int32Array(MAX_ROWS << SLOT_BITS);
  readonly #counts = new Uint8Array(1 << SLOT_BITS);

  /** Copies the hashtag's rows into `rows` and returns their number, or -1 if it is not remembered. */
  recall(hash: number, text: string, start: number, end: number, rows: Int32Array): number {
    const slot = slotOf(hash);
    if (this.#lengths[slot] !== end - start) return -1;
    // The hash ignores capitals, which decide the cuts, and two hashtags may share it.
    const shift = slot * MAX_LETTERS - start;
    for (let at = start; at < end; at++) if (this.#letters[shift + at] !== text.charCodeAt(at)) return -1;
    const count = this.#counts[slot];
    for (let part = 0; part < count; part++) rows[part] = this.#rows[slot * MAX_ROWS + part];
    return count;
  }

  remember(hash: number, text: string, start: number, end: number, rows: Int32Array, count: number): void {
    if (end - start > MAX_LETTERS || count > MAX_ROWS) return;
    const slot = slotOf(hash);
    this.#lengths[slot] = end - start;
    this.#counts[slot] = count;
    for (let at = start; at < end; at++) this.#letters[slot * MAX_LETTERS + at - start] = text.charCodeAt(at);
    for (let part = 0; part < count; part++) this.#rows[slot * MAX_ROWS + part] = rows[part];
  }
}

function slotOf(hash: number): number {
  return Math.imul(hash, 0x9e3779b1 | 0) >>> (32 - SLOT_BITS);
}

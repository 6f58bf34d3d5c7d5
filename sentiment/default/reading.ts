import { LIMITS } from '../../core/base/limits.ts';

/** The row of an item that the network does not read: a face, or a closing exclamation mark. */
export const NO_ROW = -1;
export const MAX_ITEMS = LIMITS.postTextLength;

/** What the model sees of a text, as parallel arrays that are reused for the next. */
export class Reading {
  count = 0;
  /** How many names, unknown words and glyphs there were. */
  strangers = 0;
  readonly rows = new Int32Array(MAX_ITEMS);
  readonly starts = new Int32Array(MAX_ITEMS);
  readonly ends = new Int32Array(MAX_ITEMS);
  /** The few items that are a face or hold exclamation marks are listed apart, which spares plain words two arrays. */
  emphases = 0;
  readonly emphasised = new Int32Array(MAX_ITEMS);
  readonly moods = new Int8Array(MAX_ITEMS);
  readonly exclamations = new Uint8Array(MAX_ITEMS);

  clear(): void {
    this.count = 0;
    this.strangers = 0;
    this.emphases = 0;
  }

  push(row: number, start: number, end: number, mood = 0, exclamations = 0): void {
    if (this.count === this.rows.length) return;
    const index = this.count++;
    this.rows[index] = row;
    this.starts[index] = start;
    this.ends[index] = end;
    if (mood === 0 && exclamations === 0) return;
    this.emphasised[this.emphases] = index;
    this.moods[this.emphases] = mood;
    this.exclamations[this.emphases++] = exclamations;
  }
}

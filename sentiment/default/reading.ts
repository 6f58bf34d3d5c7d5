import { LIMITS } from '../../core/base/limits.ts';
import type { Span } from '../../core/text/tokens.ts';
import { Row } from './vocabulary.ts';

/** The row of an item that the network does not read: a face, or a closing exclamation mark. */
export const NO_ROW = -1;
/** Only the network for targets reads a mention. */
export const MENTION = -2;
export const MAX_ITEMS = LIMITS.postTextLength;

/** A span of the text, and its items from `first` up to `next`. */
interface Word extends Span {
  first: number;
  next: number;
}

/** What the model sees of a text, as parallel arrays that are reused for the next. */
export class Reading {
  count = 0;
  /** How many names, unknown words and glyphs there were. */
  strangers = 0;
  mentions = 0;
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
    this.mentions = 0;
    this.emphases = 0;
  }

  /** The index of the first item that starts at this offset or after it. */
  itemAt(offset: number): number {
    let item = 0;
    while (item < this.count && this.starts[item] < offset) item++;
    return item;
  }

  /** What an explanation can point to among these items: all but names. */
  words(from: number, to: number): Word[] {
    const { rows, starts, ends } = this;
    const words: Word[] = [];
    for (let first = from, next = from + 1; first < to; first = next++) {
      // The words of a hashtag, and the pieces of a word, share its span.
      while (next < to && starts[next] === starts[first]) next++;
      const isName = next === first + 1 && (rows[first] === Row.Unknown || rows[first] === MENTION);
      if (!isName) words.push({ start: starts[first], end: ends[first], first, next });
    }
    return words;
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

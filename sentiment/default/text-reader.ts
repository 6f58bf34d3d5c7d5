import { hashOfSpelling, TokenKind, type Tokens } from '../../core/text/tokens.ts';
import { emojiMood, emoticonAt, mayOpenEmoticon } from './faces.ts';
import { NO_ROW, Reading } from './reading.ts';
import { findStretched, HashtagSplitter } from './unknown-words.ts';
import { NOT_FOUND, Row, rowOf, type Vocabulary } from './vocabulary.ts';

const RETWEET = hashOfSpelling('rt');
const MAX_EXCLAMATIONS = 3;

function pauseOf(code: number, previous: number): number {
  if (code === 0x3f || code === 0xff1f) return Row.Question;
  if (code === 0x2026 || (code === 0x2e && previous === 0x2e)) return Row.Ellipsis;
  if (code === 0x2e || code === 0x21) return Row.Stop;
  return code === 0x2c || code === 0x3a || code === 0x3b || code === 0x2014 ? Row.Comma : NO_ROW;
}

/** Turns tokens into the model's input. Mentions, links and `RT` leave no trace in it. */
export class TextReader {
  readonly #vocabulary: Vocabulary;
  readonly #hashtags = new HashtagSplitter();
  readonly #reading = new Reading();
  /** The index of the item that holds the pause after the last word, if there is one. */
  #pause = -1;
  #lastRow: number = NO_ROW;

  constructor(vocabulary: Vocabulary) {
    this.#vocabulary = vocabulary;
  }

  /** The result is valid until the next call. */
  read(tokens: Tokens): Reading {
    const { text, kinds, hashes, starts, ends } = tokens;
    const reading = this.#reading;
    reading.count = 0;
    this.#pause = -1;
    this.#lastRow = NO_ROW;
    let readTo = 0;
    for (let index = 0; index < tokens.count; index++) {
      const kind = kinds[index];
      const start = starts[index];
      const end = ends[index];
      if (end <= readTo) continue;
      if (kind === TokenKind.Word || kind === TokenKind.Hashtag) {
        if (hashes[index] !== RETWEET) this.#readWord(text, kind, hashes[index], start, end);
      } else if (kind === TokenKind.Punctuation) {
        readTo = this.#readPunctuation(text, Math.max(start, readTo), end);
      } else if (kind === TokenKind.Emoji) {
        reading.push(NO_ROW, start, end, emojiMood(hashes[index]));
      } else if (kind === TokenKind.Mention) {
        readTo = text.charCodeAt(end) === 0x3a && text.charCodeAt(end + 1) === 0x20 ? end + 1 : end;
      } else if (kind === TokenKind.Clitic) {
        if (kinds[index - 1] !== TokenKind.Mention) this.#readWord(text, kind, hashes[index], start, end);
      } else if (kind !== TokenKind.Link) {
        this.#addWord(Row.Unknown, start, end);
      }
    }
    // A text means the same with and without its last full stop.
    if (this.#pause >= 0 && reading.rows[this.#pause] <= Row.Stop) reading.rows[this.#pause] = NO_ROW;
    return reading;
  }

  #readWord(text: string, kind: number, hash: number, start: number, end: number): void {
    let entry = this.#vocabulary.find(hash);
    if (entry === NOT_FOUND) entry = findStretched(this.#vocabulary, text, start, end);
    if (entry !== NOT_FOUND) {
      this.#addWord(rowOf(entry), start, end);
    } else if (kind === TokenKind.Hashtag) {
      const count = this.#hashtags.split(this.#vocabulary, text, start, end);
      if (count === 0) this.#addWord(Row.Unknown, start, end);
      for (let part = 0; part < count; part++) {
        const partEntry = this.#hashtags.entries[part];
        if (partEntry !== NOT_FOUND) this.#addWord(rowOf(partEntry), start, end);
      }
    } else {
      this.#addWord(text.charCodeAt(start) <= 0x39 ? Row.Number : Row.Unknown, start, end);
    }
  }

  #addWord(row: number, start: number, end: number): void {
    // A name of several words counts as one name.
    if (row <= Row.Number && row === this.#lastRow && this.#pause < 0) return;
    this.#reading.push(row, start, end);
    this.#lastRow = row;
    this.#pause = -1;
  }

  /** Returns where it stopped, which is past the token if an emoticon such as `:D` goes on into the next. */
  #readPunctuation(text: string, start: number, end: number): number {
    let pause: number = NO_ROW;
    let exclamations = 0;
    let previous = 0;
    let at = start;
    while (at < end) {
      const code = text.charCodeAt(at);
      const face = mayOpenEmoticon(code) && text.charCodeAt(at + 1) > 0x20 ? emoticonAt(text, at) : undefined;
      if (face) {
        this.#addPause(pause, start, at, exclamations);
        this.#reading.push(NO_ROW, at, face.end, face.mood);
        return face.end;
      }
      if (code === 0x21 && exclamations < MAX_EXCLAMATIONS) exclamations++;
      pause = Math.max(pause, pauseOf(code, previous));
      previous = code;
      at++;
    }
    const next = text.charCodeAt(end);
    const isInsideNumber = this.#lastRow === Row.Number && end - start === 1 && next >= 0x30 && next <= 0x39;
    if (!isInsideNumber) this.#addPause(pause, start, end, exclamations);
    return end;
  }

  /** Marks with no word between them make one pause, the strongest. Marks before the first word make none. */
  #addPause(row: number, start: number, end: number, exclamations: number): void {
    if (row === NO_ROW) return;
    const reading = this.#reading;
    const isNew = this.#pause < 0 && this.#lastRow !== NO_ROW;
    if (isNew) this.#pause = reading.count;
    else if (this.#pause >= 0) reading.rows[this.#pause] = Math.max(reading.rows[this.#pause], row);
    reading.push(isNew ? row : NO_ROW, start, end, 0, exclamations);
  }
}

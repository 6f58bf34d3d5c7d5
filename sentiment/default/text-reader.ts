import { hashOfSpelling, TokenKind, type Tokens } from '../../core/text/tokens.ts';
import { emojiMood, emoticonAt, mayOpenEmoticon } from './faces.ts';
import { MAX_ITEMS, MENTION, NO_ROW, Reading } from './reading.ts';
import { FIRST_WORD_ROW, Row, rowOf, type Vocabulary } from './vocabulary.ts';

const RETWEET = hashOfSpelling('rt');
const MAX_EXCLAMATIONS = 3;

/** A possessive, and the colon after a reposted name. */
const MENTION_TAIL = /(?:['’]s\b|:(?!\S))?/y;

/** Reading past the end would make the engine drop its fast code. */
function codeAfter(text: string, end: number): number {
  return end < text.length ? text.charCodeAt(end) : 0x20;
}

function endOfMention(text: string, nameEnd: number): number {
  if (codeAfter(text, nameEnd) === 0x20) return nameEnd;
  MENTION_TAIL.lastIndex = nameEnd;
  MENTION_TAIL.test(text);
  return MENTION_TAIL.lastIndex;
}

/** By character code. */
const PAUSES = new Int8Array(0x10000).fill(NO_ROW);
const MARKS = { '?？؟': Row.Question, '…': Row.Ellipsis, '.!。！।': Row.Stop, ',:;—，、：；،': Row.Comma };
for (const [marks, row] of Object.entries(MARKS)) for (const mark of marks) PAUSES[mark.charCodeAt(0)] = row;

function pauseOf(code: number, previous: number): number {
  return code === 0x2e && previous === 0x2e ? Row.Ellipsis : PAUSES[code];
}

/** Takes the rows that a span of the text stands for. */
export interface RowSink {
  addWord(row: number, start: number, end: number): void;
}

/** How a network reads what is no common word. */
export interface Speller {
  word(hash: number, text: string, start: number, end: number, sink: RowSink, lang: string): void;
  hashtag(hash: number, text: string, start: number, end: number, sink: RowSink): void;
  /** A run of a script without spaces. */
  glyphs(text: string, start: number, end: number, sink: RowSink): void;
}

/** Turns tokens into the model's input. Links and `RT` leave no trace in it. */
export class TextReader implements RowSink {
  readonly #vocabulary: Vocabulary;
  readonly #speller: Speller;
  readonly #reading = new Reading();
  #entries = new Int32Array(0);
  /** The index of the item that holds the pause after the last word, if there is one. */
  #pause = -1;
  #lastRow: number = NO_ROW;

  constructor(vocabulary: Vocabulary, speller: Speller) {
    this.#vocabulary = vocabulary;
    this.#speller = speller;
  }

  /** The result is valid until the next call. */
  read(tokens: Tokens, lang: string): Reading {
    const { count, kinds, hashes } = tokens;
    const reading = this.#reading;
    if (this.#entries.length < count) this.#entries = new Int32Array(kinds.length);
    const entries = this.#entries;
    this.#vocabulary.glance(hashes, count, entries);

    reading.clear();
    this.#pause = -1;
    this.#lastRow = NO_ROW;
    for (let index = 0; index < count; ) {
      const next = this.#readCommonWords(tokens, index);
      index = next < count ? this.#readOther(tokens, next, lang) : next;
    }
    // A text means the same with and without its last full stop.
    if (this.#pause >= 0 && reading.rows[this.#pause] <= Row.Stop) reading.rows[this.#pause] = NO_ROW;
    return reading;
  }

  /** Most tokens are such words, so this loop makes no call. Returns the index of the first token that is not one. */
  #readCommonWords({ count, kinds, hashes, starts, ends }: Tokens, first: number): number {
    const reading = this.#reading;
    const { rows, starts: itemStarts, ends: itemEnds } = reading;
    const entries = this.#entries;
    let item = reading.count;
    const limit = Math.min(count, first + MAX_ITEMS - item);
    let index = first;
    for (; index < limit; index++, item++) {
      const row = rowOf(entries[index]);
      if (kinds[index] !== TokenKind.Word || row < FIRST_WORD_ROW || hashes[index] === RETWEET) break;
      rows[item] = row;
      itemStarts[item] = starts[index];
      itemEnds[item] = ends[index];
    }
    if (index === first) return index;
    reading.count = item;
    this.#lastRow = rows[item - 1];
    this.#pause = -1;
    return index;
  }

  /** Reads any token but a plain common word, and returns the index of the next one to read. */
  #readOther({ text, count, kinds, hashes, starts, ends }: Tokens, index: number, lang: string): number {
    const kind = kinds[index];
    const start = starts[index];
    const end = ends[index];
    let readTo = end;
    if (kind === TokenKind.Punctuation) {
      readTo = start;
      while (readTo < end) readTo = this.#readPunctuation(text, readTo, end);
    } else if (kind === TokenKind.Mention) {
      readTo = endOfMention(text, end);
      this.#reading.mentions++;
      this.#reading.push(MENTION, start, end);
    } else if (kind === TokenKind.Emoji) {
      this.#reading.push(NO_ROW, start, end, emojiMood(hashes[index]));
    } else if (kind === TokenKind.Cashtag) {
      this.addWord(Row.Unknown, start, end);
    } else if (kind === TokenKind.Glyph) {
      for (let at = index + 1; at < count && kinds[at] === kind && starts[at] === readTo; at++) readTo = ends[at];
      this.#reading.strangers += readTo - end;
      this.#speller.glyphs(text, start, readTo, this);
    } else if (kind !== TokenKind.Link && hashes[index] !== RETWEET) {
      if (kind === TokenKind.Hashtag) this.#speller.hashtag(hashes[index], text, start, end, this);
      else this.#speller.word(hashes[index], text, start, end, this, lang);
    }
    let next = index + 1;
    while (next < count && starts[next] < readTo) next++;
    return next;
  }

  addWord(row: number, start: number, end: number): void {
    if (row === Row.Unknown) this.#reading.strangers++;
    // A name of several words counts as one name.
    if (row <= Row.Number && row === this.#lastRow && this.#pause < 0) return;
    this.#reading.push(row, start, end);
    this.#lastRow = row;
    this.#pause = -1;
  }

  /** Reads up to the end of the first emoticon, which may lie in the next token (`:D`), and returns that offset. */
  #readPunctuation(text: string, start: number, end: number): number {
    let pause: number = NO_ROW;
    let exclamations = 0;
    let previous = 0;
    let at = start;
    while (at < end) {
      const code = text.charCodeAt(at);
      const face = mayOpenEmoticon(code, codeAfter(text, at + 1)) ? emoticonAt(text, at) : undefined;
      if (face) {
        this.#addPause(pause, start, at, exclamations);
        this.#reading.push(NO_ROW, at, face.end, face.mood);
        return face.end;
      }
      if ((code === 0x21 || code === 0xff01) && exclamations < MAX_EXCLAMATIONS) exclamations++;
      pause = Math.max(pause, pauseOf(code, previous));
      previous = code;
      at++;
    }
    const next = codeAfter(text, end);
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

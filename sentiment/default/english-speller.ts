import { HashtagMemo } from './hashtag-memo.ts';
import { HashtagSplitter } from './hashtag-splitter.ts';
import { findStretched } from './stretched-words.ts';
import type { RowSink, Speller } from './text-reader.ts';
import { NOT_FOUND, Row, rowOf, type Vocabulary } from './vocabulary.ts';

/** English has few forms of a word, so one that the vocabulary lacks is read as a name. */
export class EnglishSpeller implements Speller {
  readonly #vocabulary: Vocabulary;
  readonly #hashtags: HashtagSplitter;
  readonly #memo = new HashtagMemo();

  constructor(vocabulary: Vocabulary) {
    this.#vocabulary = vocabulary;
    this.#hashtags = new HashtagSplitter(vocabulary);
  }

  word(hash: number, text: string, start: number, end: number, sink: RowSink): void {
    const entry = this.#find(hash, text, start, end);
    if (entry !== NOT_FOUND) sink.addWord(rowOf(entry), start, end);
    else sink.addWord(text.charCodeAt(start) <= 0x39 ? Row.Number : Row.Unknown, start, end);
  }

  hashtag(hash: number, text: string, start: number, end: number, sink: RowSink): void {
    const { rows } = this.#hashtags;
    let count = this.#memo.recall(hash, text, start, end, rows);
    if (count < 0) {
      const entry = this.#find(hash, text, start, end);
      if (entry !== NOT_FOUND) rows[0] = rowOf(entry);
      count = entry === NOT_FOUND ? this.#hashtags.split(text, start, end) : 1;
      this.#memo.remember(hash, text, start, end, rows, count);
    }
    for (let part = 0; part < count; part++) sink.addWord(rows[part], start, end);
  }

  glyphs(_text: string, start: number, end: number, sink: RowSink): void {
    sink.addWord(Row.Unknown, start, end);
  }

  #find(hash: number, text: string, start: number, end: number): number {
    const entry = this.#vocabulary.find(hash);
    return entry === NOT_FOUND ? findStretched(this.#vocabulary, text, start, end) : entry;
  }
}

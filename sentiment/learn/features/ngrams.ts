import { IntList } from '../int-list.ts';
import { STOP_WORDS } from './stop-words.ts';
import type { Stems } from './words.ts';

export interface TextOptions {
  stem: boolean;
  stopWords: boolean;
  /** The longest run of words that is a feature. */
  ngrams: number;
  tfidf: boolean;
}

/** Stands before and after each text, so that its first and last words make n-grams of their own. */
const EDGE = 1;

/** Model files store these hashes, so this must never change. */
function extend(hash: number, word: number): number {
  const mixed = Math.imul(hash, 0xcc9e2d51);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x1b873593) + word) | 0;
}

export class Ngrams {
  readonly #options: TextOptions;
  readonly #terms = new IntList();
  readonly #hashes = new IntList();

  constructor(options: TextOptions) {
    this.#options = options;
  }

  /** The hashes of a text's n-grams, sorted so that repeats are adjacent. Valid until the next call. */
  of(words: Int32Array, stems: Stems): Int32Array {
    const terms = this.#termsOf(words, stems);
    const hashes = this.#hashes;
    hashes.length = 0;
    if (terms.length === 2) return hashes.view();
    for (let first = 0; first < terms.length - 1; first++) {
      let hash = terms[first];
      if (first > 0) hashes.push(hash);
      const end = Math.min(terms.length, first + this.#options.ngrams);
      for (let at = first + 1; at < end; at++) {
        hash = extend(hash, terms[at]);
        hashes.push(hash);
      }
    }
    return hashes.view().sort();
  }

  #termsOf(words: Int32Array, stems: Stems): Int32Array {
    const { stem, stopWords } = this.#options;
    const terms = this.#terms;
    terms.length = 0;
    terms.push(EDGE);
    for (let at = 0; at < words.length; at++) {
      const word = words[at];
      if (!stopWords || !STOP_WORDS.has(word)) terms.push(stem ? (stems.get(word) ?? word) : word);
    }
    terms.push(EDGE);
    return terms.view();
  }
}

import { IntMap } from '../../../core/base/int-map.ts';
import { type Column, ColumnEncoder } from './columns.ts';
import { Ngrams, type TextOptions } from './ngrams.ts';
import { SparseRow } from './sparse.ts';
import type { Stems } from './words.ts';

/** All that is learned about the features. The n-grams come first, then each column's. */
export interface FeatureSpace {
  text: TextOptions;
  hashes: Int32Array;
  idf: Float32Array;
  columns: Column[];
}

/** Turns rows into features in the same way for training and for prediction. */
export class Vectorizer {
  readonly space: FeatureSpace;
  readonly features: number;
  readonly #ngrams: Ngrams;
  readonly #positions = new IntMap();
  readonly #encoders: ColumnEncoder[];
  readonly #row = new SparseRow();

  constructor(space: FeatureSpace) {
    this.space = space;
    this.#ngrams = new Ngrams(space.text);
    for (let index = 0; index < space.hashes.length; index++) this.#positions.add(space.hashes[index], index + 1);
    this.#encoders = space.columns.map((column) => new ColumnEncoder(column));
    this.features = this.#encoders.reduce((sum, { width }) => sum + width, space.hashes.length);
  }

  /** Valid until the next call. */
  row(words: Int32Array, stems: Stems, cells: readonly string[]): SparseRow {
    const hashes = this.#ngrams.of(words, stems);
    const row = this.#row;
    row.reset(hashes.length + 2 * this.#encoders.length);
    for (let at = 0; at < hashes.length; ) {
      const first = at;
      while (at < hashes.length && hashes[at] === hashes[first]) at++;
      const position = this.#positions.get(hashes[first]);
      if (position > 0) row.push(position - 1, at - first);
    }
    if (this.space.text.tfidf) this.#weigh(row);

    let first = this.space.hashes.length;
    for (let column = 0; column < this.#encoders.length; column++) {
      this.#encoders[column].encode(cells[column], first, row);
      first += this.#encoders[column].width;
    }
    return row;
  }

  /** (1 + ln count) × idf, scaled to length 1. */
  #weigh({ count, indices, values }: SparseRow): void {
    const { idf } = this.space;
    let squares = 0;
    for (let at = 0; at < count; at++) {
      values[at] = (values[at] === 1 ? 1 : 1 + Math.log(values[at])) * idf[indices[at]];
      squares += values[at] * values[at];
    }
    const scale = 1 / Math.sqrt(squares);
    for (let at = 0; at < count; at++) values[at] *= scale;
  }
}

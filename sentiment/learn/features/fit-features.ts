import { IntMap } from '../../../core/base/int-map.ts';
import type { Dataset } from '../dataset.ts';
import { type Progress, partOf, ROWS_PER_REPORT } from '../progress.ts';
import { fitColumn } from './columns.ts';
import { Ngrams, type TextOptions } from './ngrams.ts';
import type { Matrix } from './sparse.ts';
import { Vectorizer } from './vectorizer.ts';

export interface FeatureOptions extends TextOptions {
  maxFeatures: number;
}

/** With this many rows, an n-gram that only one of them has is noise. */
const ROWS_TO_DROP_RARE = 2000;

/** Learns the features from these rows alone, and returns the rows as a matrix. */
export function fitFeatures(
  data: Dataset,
  rows: Int32Array,
  { maxFeatures, stem, stopWords, ngrams, tfidf }: FeatureOptions,
  progress: Progress,
): { vectorizer: Vectorizer; matrix: Matrix } {
  const text = { stem, stopWords, ngrams, tfidf };
  const rowCounts = countRows(data, rows, text, partOf(progress, 0, 2));
  const { hashes, counts } = commonest(rowCounts, rows.length, maxFeatures);
  const idf = Float32Array.from(counts, (count) => 1 + Math.log((1 + rows.length) / (1 + count)));
  const columns = data.columns.map(({ name, cells }) =>
    fitColumn(
      name,
      Array.from(rows, (row) => cells[row]),
    ),
  );
  const vectorizer = new Vectorizer({ text, hashes, idf, columns });
  const entries = counts.reduce((sum, count) => sum + count, 2 * columns.length * rows.length);
  return { vectorizer, matrix: toMatrix(data, rows, vectorizer, entries, partOf(progress, 1, 2)) };
}

/** For each n-gram, how many rows have it. */
function countRows(data: Dataset, rows: Int32Array, text: TextOptions, progress: Progress): IntMap {
  const ngrams = new Ngrams(text);
  const counts = new IntMap();
  for (let index = 0; index < rows.length; index++) {
    if (index % ROWS_PER_REPORT === 0) progress('Counting words', index / rows.length);
    const hashes = ngrams.of(data.wordsOf(rows[index]), data.stems);
    for (let at = 0; at < hashes.length; at++) {
      if (at === 0 || hashes[at] !== hashes[at - 1]) counts.add(hashes[at], 1);
    }
  }
  return counts;
}

/** A counting sort. Common n-grams come first, which also keeps their weights together in the processor's cache. */
function commonest(rowCounts: IntMap, rows: number, limit: number): { hashes: Int32Array; counts: Int32Array } {
  const least = rows >= ROWS_TO_DROP_RARE ? 2 : 1;
  const withCount = new Int32Array(rows + 1);
  rowCounts.forEach((_, count) => {
    withCount[count]++;
  });
  const nextPlace = new Int32Array(rows + 1);
  let total = 0;
  for (let count = rows; count >= least; count--) {
    nextPlace[count] = total;
    total += withCount[count];
  }
  const hashes = new Int32Array(Math.min(total, limit));
  const counts = new Int32Array(hashes.length);
  rowCounts.forEach((hash, count) => {
    if (count < least || nextPlace[count] >= hashes.length) return;
    hashes[nextPlace[count]] = hash;
    counts[nextPlace[count]++] = count;
  });
  return { hashes, counts };
}

function toMatrix(data: Dataset, rows: Int32Array, vectorizer: Vectorizer, room: number, progress: Progress): Matrix {
  const starts = new Int32Array(rows.length + 1);
  const indices = new Int32Array(room);
  const values = new Float32Array(room);
  let end = 0;
  for (let index = 0; index < rows.length; index++) {
    if (index % ROWS_PER_REPORT === 0) progress('Building features', index / rows.length);
    const row = vectorizer.row(data.wordsOf(rows[index]), data.stems, data.cellsOf(rows[index]));
    for (let at = 0; at < row.count; at++) {
      indices[end] = row.indices[at];
      values[end++] = row.values[at];
    }
    starts[index + 1] = end;
  }
  const { features } = vectorizer;
  return { rows: rows.length, features, starts, indices: indices.subarray(0, end), values: values.subarray(0, end) };
}

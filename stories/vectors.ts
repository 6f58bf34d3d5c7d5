import { type Corpus, NO_TERM } from './corpus.ts';

/** A term in fewer of the texts weighs no more for that, or every name and typo would outweigh the subject. */
const RAREST_SHARE = 0.003;
/** A term that no other text has can only make its text look less like the others. */
const LONE_WEIGHT = 0.6;
/** A term that has only now become common is the news, and not the background. It counts as no commoner than this. */
const SURGED_SHARE = 0.1;

/** Sparse rows. Row `n` has the entries from `offsets[n]` up to `offsets[n + 1]`. */
export interface Rows {
  count: number;
  width: number;
  offsets: Int32Array;
  columns: Int32Array;
  values: Float32Array;
}

export function emptyRows(count: number, width: number, entries: number): Rows {
  const offsets = new Int32Array(count + 1);
  return { count, width, offsets, columns: new Int32Array(entries), values: new Float32Array(entries) };
}

export function lengthOf({ offsets, values }: Rows, row: number): number {
  let squares = 0;
  for (let at = offsets[row]; at < offsets[row + 1]; at++) squares += values[at] * values[at];
  return Math.sqrt(squares);
}

export function toUnitLength(rows: Rows, row: number): void {
  const length = lengthOf(rows, row);
  for (let at = rows.offsets[row]; at < rows.offsets[row + 1]; at++) rows.values[at] /= length;
}

/** Each text's terms, weighted by their rarity, at unit length. `earlier` lists the texts of the period before. */
export function termVectors(corpus: Corpus, earlier: readonly number[] = []): Rows {
  const count = corpus.texts.length;
  const rows = emptyRows(count, corpus.termCount, corpus.offsets[count]);
  const { offsets, columns, values } = rows;
  const frequencies = new Int32Array(rows.width);
  const lastText = new Int32Array(rows.width).fill(-1);
  let size = 0;
  for (let text = 0; text < count; text++) {
    for (let place = corpus.offsets[text]; place < corpus.offsets[text + 1]; place++) {
      const term = corpus.terms[place];
      if (term === NO_TERM || lastText[term] === text || corpus.isMood(place)) continue;
      lastText[term] = text;
      frequencies[term]++;
      columns[size++] = term;
    }
    offsets[text + 1] = size;
  }
  const before = new Int32Array(rows.width);
  for (const text of earlier) for (let at = offsets[text]; at < offsets[text + 1]; at++) before[columns[at]]++;
  const weights = new Float32Array(frequencies).map((frequency, term) => {
    const most = earlier.length > 0 ? Math.max(SURGED_SHARE, before[term] / earlier.length) : 1;
    const counted = Math.max(RAREST_SHARE * count, Math.min(frequency, most * count));
    return (frequency === 1 ? LONE_WEIGHT : 1) * (1 + Math.log((count + 1) / (counted + 1)));
  });
  for (let at = 0; at < size; at++) values[at] = weights[columns[at]];
  for (let text = 0; text < count; text++) toUnitLength(rows, text);
  return rows;
}

/** The mean of each group of rows. The product of two means is the average similarity between their groups. */
export function meansOf(rows: Rows, groups: ReadonlyArray<readonly number[]>): Rows {
  let entries = 0;
  for (const group of groups) for (const row of group) entries += rows.offsets[row + 1] - rows.offsets[row];
  const means = emptyRows(groups.length, rows.width, entries);
  const places = new Int32Array(rows.width).fill(-1);
  let size = 0;
  for (let index = 0; index < groups.length; index++) {
    const group = groups[index];
    const first = size;
    for (const row of group) {
      for (let at = rows.offsets[row]; at < rows.offsets[row + 1]; at++) {
        const column = rows.columns[at];
        if (places[column] < first) {
          places[column] = size;
          means.columns[size++] = column;
        }
        means.values[places[column]] += rows.values[at] / group.length;
      }
    }
    means.offsets[index + 1] = size;
  }
  return means;
}

/** An inverted index: for each column, the rows in which it is above `least`, in rising order. */
export function transpose({ count, width, offsets, columns, values }: Rows, least = 0): Rows {
  const index = emptyRows(width, count, offsets[count]);
  for (let at = 0; at < offsets[count]; at++) if (values[at] > least) index.offsets[columns[at] + 1]++;
  for (let column = 0; column < width; column++) index.offsets[column + 1] += index.offsets[column];
  const next = index.offsets.slice();
  for (let row = 0; row < count; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      if (values[at] <= least) continue;
      const place = next[columns[at]]++;
      index.columns[place] = row;
      index.values[place] = values[at];
    }
  }
  return index;
}

/** Adds the products of one row with all the rows of an index to `sums`. */
export function addProducts(rows: Rows, row: number, index: Rows, sums: Float32Array): void {
  const { offsets, columns, values } = index;
  for (let at = rows.offsets[row]; at < rows.offsets[row + 1]; at++) {
    const value = rows.values[at];
    const end = offsets[rows.columns[at] + 1];
    for (let entry = offsets[rows.columns[at]]; entry < end; entry++) sums[columns[entry]] += value * values[entry];
  }
}

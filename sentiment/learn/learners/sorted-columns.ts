import { endianness } from 'node:os';
import type { Matrix } from '../features/sparse.ts';

/** Where the two halves of a 64-bit entry lie. Positive floats order as their bits do, so the value is the high half. */
export const VALUE = endianness() === 'LE' ? 1 : 0;
export const ROW = 1 - VALUE;

/** A matrix by feature. Entry `e` has the row `rows[2 * e + ROW]` and the value `values[2 * e + VALUE]`. */
export interface SortedColumns {
  starts: Int32Array;
  rows: Int32Array;
  values: Float32Array;
}

/** Each feature's entries by rising value. A feature with fewer than `leastEntries` is left empty. */
export function sortedColumns(matrix: Matrix, leastEntries: number): SortedColumns {
  const sizes = new Int32Array(matrix.features);
  for (const feature of matrix.indices) sizes[feature]++;
  const starts = new Int32Array(matrix.features + 1);
  for (let feature = 0; feature < matrix.features; feature++) {
    starts[feature + 1] = starts[feature] + (sizes[feature] < leastEntries ? 0 : sizes[feature]);
  }

  const entries = new BigUint64Array(starts[matrix.features]);
  const rows = new Int32Array(entries.buffer);
  const values = new Float32Array(entries.buffer);
  const next = starts.slice();
  for (let row = 0; row < matrix.rows; row++) {
    for (let at = matrix.starts[row]; at < matrix.starts[row + 1]; at++) {
      const feature = matrix.indices[at];
      if (sizes[feature] < leastEntries) continue;
      rows[2 * next[feature] + ROW] = row;
      values[2 * next[feature]++ + VALUE] = matrix.values[at];
    }
  }
  for (let feature = 0; feature < matrix.features; feature++) {
    if (sizes[feature] >= leastEntries) entries.subarray(starts[feature], starts[feature + 1]).sort();
  }
  return { starts, rows, values };
}

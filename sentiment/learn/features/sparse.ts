/** Rows of features, of which only those above zero are stored. Row `r` is at `starts[r]` up to `starts[r + 1]`. */
export interface Matrix {
  rows: number;
  features: number;
  starts: Int32Array;
  indices: Int32Array;
  values: Float32Array;
}

/** One row, reused for the next. */
export class SparseRow {
  count = 0;
  indices = new Int32Array(256);
  values = new Float32Array(256);

  reset(capacity: number): void {
    this.count = 0;
    if (capacity <= this.indices.length) return;
    this.indices = new Int32Array(capacity * 2);
    this.values = new Float32Array(capacity * 2);
  }

  push(index: number, value: number): void {
    this.indices[this.count] = index;
    this.values[this.count++] = value;
  }
}

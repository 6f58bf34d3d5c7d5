import { IntList } from '../int-list.ts';
import { categoryKey, parseNumber } from '../values.ts';

export interface DistinctLabel {
  /** As first written. */
  text: string;
  key: string;
  /** NaN unless it is a number. */
  value: number;
  rows: number;
}

/** Equal for `Sports` and `sports`, and for `4` and `4.0`. */
export function labelKey(text: string): string {
  const value = parseNumber(text);
  return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? String(value) : categoryKey(text);
}

/** The label of each row, as written. What they mean is decided once all are known. */
export class LabelList {
  readonly distinct: DistinctLabel[] = [];
  readonly #indexByKey = new Map<string, number>();
  readonly #indexes = new IntList();

  push(text: string): void {
    const key = labelKey(text);
    let index = this.#indexByKey.get(key);
    if (index === undefined) {
      index = this.distinct.push({ text: text.trim(), key, value: parseNumber(text), rows: 0 }) - 1;
      this.#indexByKey.set(key, index);
    }
    this.distinct[index].rows++;
    this.#indexes.push(index);
  }

  /** A number for each row. */
  map(numberOf: (label: DistinctLabel) => number): Float64Array {
    const numbers = this.distinct.map(numberOf);
    return new Float64Array(this.#indexes.view()).map((index) => numbers[index]);
  }
}

export function rowsOf(labels: readonly DistinctLabel[]): number {
  return labels.reduce((sum, { rows }) => sum + rows, 0);
}

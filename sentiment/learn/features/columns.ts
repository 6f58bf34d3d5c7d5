import { z } from 'zod';
import { TRAINING_LIMITS } from '../limits.ts';
import { categoryKey, parseNumber } from '../values.ts';
import type { SparseRow } from './sparse.ts';

export const columnSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('category'), name: z.string(), values: z.array(z.string()) }),
  z.object({
    kind: z.literal('number'),
    name: z.string(),
    low: z.number(),
    high: z.number(),
    edges: z.array(z.number()),
  }),
]);
/** How an extra column becomes features. */
export type Column = z.infer<typeof columnSchema>;

const BINS = 10;
/** A stray "n/a" does not turn a column of numbers into categories. */
const NUMERIC_SHARE = 0.9;

/** Counts such as followers span many orders of magnitude. */
function compress(value: number): number {
  return Math.sign(value) * Math.log1p(Math.abs(value));
}

export function fitColumn(name: string, cells: readonly string[]): Column {
  const filled = cells.filter((cell) => cell.trim() !== '');
  const numbers = Float64Array.from(filled, (cell) => compress(parseNumber(cell)))
    .filter(Number.isFinite)
    .sort();
  if (numbers.length > 0 && numbers.length >= NUMERIC_SHARE * filled.length) {
    const edges = Array.from(
      { length: BINS - 1 },
      (_, bin) => numbers[Math.floor(((bin + 1) * numbers.length) / BINS)],
    );
    return { kind: 'number', name, low: numbers[0], high: numbers[numbers.length - 1], edges: [...new Set(edges)] };
  }
  const counts = new Map<string, number>();
  for (const key of filled.map(categoryKey)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, TRAINING_LIMITS.categoriesPerColumn);
  return { kind: 'category', name, values: commonest.map(([key]) => key) };
}

/** A category is one feature of its own. A number is its size from 0 to 1, and its decile, which naive Bayes needs. */
export class ColumnEncoder {
  readonly width: number;
  readonly #column: Column;
  readonly #categories: Map<string, number>;

  constructor(column: Column) {
    this.#column = column;
    this.#categories = new Map(column.kind === 'category' ? column.values.map((value, index) => [value, index]) : []);
    this.width = column.kind === 'category' ? column.values.length : column.edges.length + 2;
  }

  /** Adds at most two features, numbered from `first`. An empty or unknown value adds none. */
  encode(cell: string, first: number, row: SparseRow): void {
    const column = this.#column;
    if (column.kind === 'category') {
      const index = this.#categories.get(categoryKey(cell));
      if (index !== undefined) row.push(first + index, 1);
      return;
    }
    const value = compress(parseNumber(cell));
    if (Number.isNaN(value)) return;
    if (value > column.low) row.push(first, Math.min(1, (value - column.low) / (column.high - column.low)));
    row.push(first + 1 + column.edges.filter((edge) => edge < value).length, 1);
  }
}

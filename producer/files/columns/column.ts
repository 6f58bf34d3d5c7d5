import type { Field, Table } from '../table.ts';
import { KNOWN_NAMES, keyOf, wordsOf } from './names.ts';
import { isMissing, type Shape, shapeOf, shareOf } from './shapes.ts';

const LONGEST_VALUE = 1000;

/** What the sample shows of one column. */
export class Column {
  readonly index: number;
  /** Empty in a file without a header. */
  readonly name: string;
  readonly key: string;
  readonly words: string[];
  /** Trimmed, and without the missing ones. */
  readonly values: string[];
  /** The share of rows that have a value. */
  readonly fill: number;
  #shapes: Shape[] | undefined;

  constructor(table: Table, index: number) {
    this.index = index;
    this.name = table.hasHeader ? table.columns[index] : '';
    this.key = keyOf(this.name);
    this.words = wordsOf(this.name);
    this.values = table.sample
      .map((cells) => cells[index]?.trim().slice(0, LONGEST_VALUE) ?? '')
      .filter((cell) => !isMissing(cell));
    this.fill = this.values.length / Math.max(1, table.sample.length);
  }

  /** The share of its values that have one of these shapes. */
  share(...shapes: Shape[]): number {
    this.#shapes ??= this.values.map(shapeOf);
    return shareOf(this.#shapes, (shape) => shapes.includes(shape));
  }

  shareMatching(pattern: RegExp): number {
    return shareOf(this.values, (value) => pattern.test(value));
  }

  get uniqueness(): number {
    return new Set(this.values).size / Math.max(1, this.values.length);
  }

  get meanLength(): number {
    return this.values.reduce((sum, value) => sum + value.length, 0) / Math.max(1, this.values.length);
  }
}

/** The columns that have one of a field's usual names, best name first. */
export function namedAs(field: Field, columns: readonly Column[]): Column[] {
  return (KNOWN_NAMES.get(field) ?? []).flatMap((key) => columns.filter((column) => column.key === key));
}

export function bestOf(columns: readonly Column[], worth: (column: Column) => number): Column | undefined {
  return columns.toSorted((a, b) => worth(b) - worth(a))[0];
}

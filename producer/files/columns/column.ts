import type { Field, Table } from '../table.ts';
import { isAboutSomethingElse, KNOWN_NAMES, meaningOf } from './names.ts';
import { isMissing, type Shape, shapeOf, shareOf } from './shapes.ts';

const LONGEST_VALUE = 1000;

/** What the sample shows of one column. */
export class Column {
  readonly index: number;
  /** Empty in a file without a header. */
  readonly name: string;
  readonly key: string;
  /** What its name says, in English. */
  readonly words: string[];
  /** False if its name is about the author, another post or the dataset's making. */
  readonly isOwn: boolean;
  /** Trimmed, one for each row, and empty where the value is missing. */
  readonly cells: string[];
  /** The cells that are not empty. */
  readonly values: string[];
  /** The share of rows that have a value. */
  readonly fill: number;
  #shapes: Shape[] | undefined;

  constructor(table: Table, index: number) {
    this.index = index;
    this.name = table.hasHeader ? table.columns[index] : '';
    this.words = meaningOf(this.name);
    this.key = this.words.join('');
    this.isOwn = !isAboutSomethingElse(this.name);
    this.cells = table.sample.map((cells) => {
      const cell = cells[index]?.trim().slice(0, LONGEST_VALUE) ?? '';
      return isMissing(cell) ? '' : cell;
    });
    this.values = this.cells.filter((cell) => cell !== '');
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

  says(word: RegExp): boolean {
    return this.words.some((each) => word.test(each));
  }

  /** Whether it has values in just those rows that the other leaves empty, as when a file mixes two kinds of row. */
  standsInFor(other: Column): boolean {
    return this.fill > 0 && this.cells.every((cell, row) => cell === '' || other.cells[row] === '');
  }

  /** How deep a field of JSON is nested, also once it has been flattened into a table. */
  get depth(): number {
    return this.name.split(/[./]/).length;
  }

  get distinct(): number {
    return new Set(this.values).size;
  }

  get uniqueness(): number {
    return this.distinct / Math.max(1, this.values.length);
  }

  get meanLength(): number {
    return this.values.reduce((sum, value) => sum + value.length, 0) / Math.max(1, this.values.length);
  }
}

/**
 * The columns that have one of a field's usual names, best name first. Where the rows are known to be of a `kind`,
 * such as comments, `comment_likes` is such a name too, and comes before `likes`.
 */
export function namedAs(field: Field, columns: readonly Column[], kind?: string): Column[] {
  const keys = KNOWN_NAMES.get(field) ?? [];
  const ranked = (among: readonly Column[], keyOf: (column: Column) => string): Column[] =>
    among
      .filter((column) => keys.includes(keyOf(column)))
      .sort((a, b) => keys.indexOf(keyOf(a)) - keys.indexOf(keyOf(b)));
  const ofKind = columns.filter(({ words }) => kind !== undefined && words.includes(kind));
  return [
    ...ranked(ofKind, ({ words }) => words.filter((word) => word !== kind).join('')),
    ...ranked(columns, ({ key }) => key),
  ];
}

export function bestOf(columns: readonly Column[], worth: (column: Column) => number): Column | undefined {
  return columns.toSorted((a, b) => worth(b) - worth(a))[0];
}

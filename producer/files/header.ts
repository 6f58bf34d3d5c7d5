import { NO_COLUMN, type ReadOptions } from '../../core/wire/replays.ts';
import { isKnownName, keyOf } from './columns/names.ts';
import { isStructured, shapeOf, shareOf } from './columns/shapes.ts';
import type { Row } from './table.ts';

const MOST_TITLE_ROWS = 30;

export function filledCells(cells: readonly string[]): string[] {
  return cells.filter((cell) => cell.trim() !== '');
}

function canBeHeader(cells: string[]): boolean {
  const filled = filledCells(cells);
  const data = filled.filter((cell) => /\d/.test(cell) && isStructured(cell));
  // pandas numbers the columns that have no name.
  return (
    data.length === 0 || (filled.filter(isKnownName).length > data.length && data.every((cell) => cell.length < 5))
  );
}

/** A name does not come back as a value in its column, unless the whole header does. */
function recursBelow(cells: string[], below: Row[]): boolean {
  const repeats = (row: Row): number => cells.filter((cell, at) => cell.trim() !== '' && cell === row.cells[at]).length;
  return below.some((row) => repeats(row) > 0 && repeats(row) < filledCells(cells).length);
}

/** A row of short names above numbers, dates, labels or long texts, or of single words above sentences. */
function standsOut(cells: string[], below: Row[]): boolean {
  if (cells.some((cell) => cell.length > 60 || isStructured(cell)) || recursBelow(cells, below)) return false;
  const isAllWords = cells.length > 1 && filledCells(cells).every((cell) => /^\s*[\p{L}\p{M}_]+\d?\s*$/u.test(cell));
  const isUnlikeName = (cell: string): boolean => isStructured(cell) || (isAllWords && shapeOf(cell) === 'prose');
  const valuesOf = (column: number): string[] => filledCells(below.map((row) => row.cells[column] ?? ''));
  const isFarShorter = (cell: string, values: string[]): boolean =>
    cells.length > 1 &&
    values.length >= 3 &&
    values.every((value) => value.length > Math.max(values.length < 8 ? 100 : 40, cell.length * 3));
  return cells.some(
    (cell, column) =>
      cell.trim() !== '' && (shareOf(valuesOf(column), isUnlikeName) >= 0.8 || isFarShorter(cell, valuesOf(column))),
  );
}

/** The index of the row that names the columns, or -1. `usualFilled` is how many cells of a row have a value. */
export function findHeader(rows: Row[], usualFilled: number, options: ReadOptions): number {
  const wanted = [options.textColumn, options.timeColumn, options.idColumn, options.labelColumn].flatMap((name) =>
    name === undefined || name === NO_COLUMN || /^\d+$/.test(name) ? [] : [name, ...name.split(',')].map(keyOf),
  );
  const isName = (cell: string): boolean => isKnownName(cell) || (cell.trim() !== '' && wanted.includes(keyOf(cell)));
  const isWide = ({ cells }: Row): boolean => filledCells(cells).length >= Math.min(2, usualFilled);
  const rowsBelow = (index: number): Row[] => rows.slice(index + 1, index + 50);
  const top = rows.slice(0, usualFilled === 1 ? 1 : MOST_TITLE_ROWS);
  const firstWide = top.findIndex(isWide);

  let best = -1;
  let mostNames = 0;
  for (const [index, row] of top.entries()) {
    const { cells } = row;
    if (!canBeHeader(cells)) {
      // Data ends the search, so that a header repeated further down is not taken for the first.
      if (filledCells(cells).length >= Math.max(3, usualFilled)) break;
      continue;
    }
    const names = cells.filter(isName).length;
    // One name alone may be a post that just says "text".
    const isLikely =
      isWide(row) && index <= firstWide + 1 && !cells.some(isStructured) && !recursBelow(cells, rowsBelow(index));
    if (names > mostNames && (names >= 2 || isLikely)) [best, mostNames] = [index, names];
  }
  if (best !== -1 || firstWide === -1) return best;
  return standsOut(top[firstWide].cells, rowsBelow(firstWide)) ? firstWide : -1;
}

/** Makes the names unique, and gives a number to each column that has none. */
export function nameColumns(header: readonly string[], width: number): string[] {
  const names = new Set<string>();
  for (let index = 0; index < width; index++) {
    let name = header[index]?.trim() || `column ${index + 1}`;
    while (names.has(name)) name += ` (${index + 1})`;
    names.add(name);
  }
  return [...names];
}

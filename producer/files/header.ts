import type { ReadOptions } from '../../core/wire/replays.ts';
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

/** A row of short names, above columns of numbers, dates or labels. */
function standsOut(cells: string[], below: Row[]): boolean {
  if (cells.some((cell) => cell.length > 60 || isStructured(cell))) return false;
  const shareBelow = (column: number, test: (cell: string) => boolean): number =>
    shareOf(filledCells(below.map((row) => row.cells[column] ?? '')), test);
  return cells.some((cell, column) => cell.trim() !== '' && shareBelow(column, isStructured) >= 0.8);
}

/** The index of the row that names the columns, or -1. */
export function findHeader(rows: Row[], usualFilled: number, options: ReadOptions): number {
  const wanted = [options.textColumn, options.timeColumn, options.idColumn, options.labelColumn]
    .filter((name) => name !== undefined && !/^\d+$|^none$/.test(name))
    .map((name) => keyOf(name ?? ''));
  const isName = (cell: string): boolean => isKnownName(cell) || (cell.trim() !== '' && wanted.includes(keyOf(cell)));
  const isWide = ({ cells }: Row): boolean => filledCells(cells).length >= Math.min(2, usualFilled);
  const top = rows.slice(0, usualFilled === 1 ? 1 : MOST_TITLE_ROWS);
  const firstWide = top.findIndex(isWide);

  let best = -1;
  let bestCount = 0;
  for (const [index, { cells }] of top.entries()) {
    const count = canBeHeader(cells) ? cells.filter(isName).length : 0;
    // One name alone may be a post that just says "text", unless nothing before it looks like a row.
    const isEnough = count >= 2 || (index <= firstWide + 1 && !cells.some((cell) => shapeOf(cell) === 'label'));
    if (count > bestCount && isEnough && (count >= 2 || isWide(top[index]) || cells.length > 1))
      [best, bestCount] = [index, count];
    // Rows of data end the search, so that a header repeated further down is not taken for the first.
    if (filledCells(cells).length >= Math.max(3, usualFilled) && !canBeHeader(cells)) break;
  }
  if (best !== -1 || firstWide === -1) return best;
  return standsOut(top[firstWide].cells, rows.slice(firstWide + 1, firstWide + 50)) ? firstWide : -1;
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

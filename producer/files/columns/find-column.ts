import { splitColumnList } from '../../../core/csv/column-list.ts';
import { fileError, quote } from '../table.ts';
import { keyOf } from './names.ts';

const LISTED = 40;

export function listColumns(columns: readonly string[]): string {
  const more = columns.length > LISTED ? ` and ${columns.length - LISTED} more` : '';
  return columns.slice(0, LISTED).map(quote).join(', ') + more;
}

/** By exact name, then ignoring case and punctuation, then by number from 1. Gives -1 if there is none. */
export function indexOfColumn(columns: readonly string[], wanted: string): number {
  if (columns.includes(wanted)) return columns.indexOf(wanted);
  const key = keyOf(wanted);
  const index = key === '' ? -1 : columns.findIndex((name) => keyOf(name) === key);
  if (index !== -1 || !/^\d+$/.test(wanted)) return index;
  return Number(wanted) <= columns.length ? Number(wanted) - 1 : -1;
}

export function findColumn(columns: readonly string[], wanted: string): number {
  const index = indexOfColumn(columns, wanted);
  if (index === -1) throw fileError(`there is no column ${quote(wanted)}. The columns are ${listColumns(columns)}.`);
  return index;
}

/** One column, or several with commas between them. */
export function findColumns(columns: readonly string[], wanted: string): number[] {
  const named = splitColumnList(wanted, columns);
  const isOneName = named.some((name) => indexOfColumn(columns, name) === -1) && indexOfColumn(columns, wanted) !== -1;
  return [...new Set((isOneName ? [wanted] : named).map((name) => findColumn(columns, name)))];
}

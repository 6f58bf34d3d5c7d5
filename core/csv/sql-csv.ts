import type { SqlResult } from '../wire/sql.ts';
import { type CsvCell, csvLine } from './csv-line.ts';

const NUMERIC_TYPE = /^(?:U?(?:TINY|SMALL|BIG|HUGE)?INT(?:EGER)?|BIGNUM|FLOAT|DOUBLE|DECIMAL\([\d, ]*\))$/;

export function isNumericType(type: string): boolean {
  return NUMERIC_TYPE.test(type);
}

/** Lists and structs become JSON. */
export function plainValue(value: unknown): string | number | boolean | null {
  return typeof value === 'object' && value !== null
    ? JSON.stringify(value)
    : (value as string | number | boolean | null);
}

export function sqlCsvLines({ columns, types, rows }: SqlResult): string[] {
  const isNumeric = types.map(isNumericType);
  // A number too large for a double arrives as text, and must not be taken for a formula because of its minus sign.
  const toCell = (value: unknown, at: number): CsvCell =>
    isNumeric[at] && typeof value === 'string' && /^-?[\d.]+$/.test(value) ? { digits: value } : plainValue(value);
  return [columns, ...rows.map((row) => row.map(toCell))].map(csvLine);
}

import { text } from 'node:stream/consumers';
import { parseAddress } from '../core/address.ts';
import { type CsvCell, csvLine } from '../core/csv.ts';
import { TagpulseError } from '../core/errors.ts';
import { rootMessageOf } from '../core/root-cause.ts';
import type { ErrorBody } from '../core/wire/common.ts';
import type { SqlResult } from '../core/wire/sql.ts';

const MAX_PADDING = 60;

interface SqlFlags {
  url: string;
  token?: string;
  format: keyof typeof FORMATS;
}

function toCell(value: unknown): CsvCell {
  return typeof value === 'object' && value !== null ? JSON.stringify(value) : (value as CsvCell);
}

/** A post must not be able to move the cursor or recolour the terminal. */
function printable(value: unknown): string {
  return String(toCell(value) ?? 'NULL').replace(/\p{Cc}/gu, ' ');
}

function table({ columns, rows }: SqlResult): string {
  const lines = [columns, ...rows].map((row) => row.map(printable));
  const widths = columns.map((_, at) => lines.reduce((most, line) => Math.max(most, line[at].length), 0));
  const isNumeric = columns.map((_, at) => rows.some((row) => typeof row[at] === 'number'));
  const pad = (cell: string, at: number): string =>
    cell[isNumeric[at] ? 'padStart' : 'padEnd'](Math.min(widths[at], MAX_PADDING));
  return lines.map((line) => `${line.map(pad).join('  ').trimEnd()}\n`).join('');
}

function csv({ columns, types, rows }: SqlResult): string {
  // A number too large for a double arrives as text, and must not be taken for a formula because of its minus sign.
  const isNumeric = types.map((type) => /INT$|^BIGNUM$|^DECIMAL.*\)$/.test(type));
  const cellOf = (value: unknown, at: number): CsvCell =>
    isNumeric[at] && typeof value === 'string' ? { digits: value } : toCell(value);
  return [columns, ...rows.map((row) => row.map(cellOf))].map(csvLine).join('');
}

function jsonl({ columns, rows }: SqlResult): string {
  const keys = columns.map((name, at) => (columns.indexOf(name) === at ? name : `${name}:${at + 1}`));
  return rows.map((row) => `${JSON.stringify(Object.fromEntries(keys.map((key, at) => [key, row[at]])))}\n`).join('');
}

const FORMATS = { table, csv, jsonl };

async function ask(sql: string, { url, token }: SqlFlags): Promise<SqlResult> {
  const service = parseAddress(url, '--url').href.replace(/\/$/, '');
  const response = await fetch(`${service}/api/sql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
    body: JSON.stringify({ sql }),
  }).catch((error) => {
    throw new TagpulseError(
      'unavailable',
      `No service answers at ${service} (${rootMessageOf(error)}). Start one with "tagpulse serve", or give its address with --url.`,
    );
  });
  const body = (await response.json().catch(() => undefined)) as Partial<SqlResult & ErrorBody> | undefined;
  if (response.ok && body?.rows) return body as SqlResult;
  throw new Error(body?.error?.message ?? `${service} answered ${response.status}, and not as Tagpulse does.`);
}

export async function runSql(query: string, flags: SqlFlags): Promise<void> {
  const result = await ask(query === '-' ? await text(process.stdin) : query, flags);
  process.stdout.write(FORMATS[flags.format](result));
}

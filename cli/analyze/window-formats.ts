import { csvLine } from '../../core/csv/csv-line.ts';
import type { WireSample, WireWindow } from '../../core/wire/windows.ts';

/** Times are null for posts from a file that has none. */
export interface WindowRow extends Omit<WireWindow, 'start' | 'samples'> {
  tag: string;
  start: string | null;
  samples: Array<Omit<WireSample, 'time'> & { time: string | null }>;
}

export type FormatName = 'table' | 'jsonl' | 'csv';

export interface WindowFormat {
  header: string;
  line(row: WindowRow): string;
}

const COLUMNS = ['tag', 'start', 'count', 'scored', 'avgSentiment', 'positive', 'neutral', 'negative'] as const;
const TIME_WIDTH = 24;

export function windowFormat(name: FormatName, queries: readonly string[]): WindowFormat {
  if (name === 'jsonl') return { header: '', line: (row) => `${JSON.stringify(row)}\n` };
  if (name === 'csv') return { header: csvLine(COLUMNS), line: (row) => csvLine(COLUMNS.map((column) => row[column])) };

  const tagWidth = Math.max(COLUMNS[0].length, ...queries.map((query) => query.length));
  const pad = (cell: string, index: number): string =>
    index < 2 ? cell.padEnd(index === 0 ? tagWidth : TIME_WIDTH) : cell.padStart(Math.max(8, COLUMNS[index].length));
  const tableLine = (cells: readonly string[]): string => `${cells.map(pad).join('  ')}\n`;
  const cellOf = (row: WindowRow, column: (typeof COLUMNS)[number]): string =>
    String((column === 'avgSentiment' ? row.avgSentiment?.toFixed(3) : row[column]) ?? '-');
  return { header: tableLine(COLUMNS), line: (row) => tableLine(COLUMNS.map((column) => cellOf(row, column))) };
}

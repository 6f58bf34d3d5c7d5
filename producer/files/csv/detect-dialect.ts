import { isKnownName } from '../columns/names.ts';
import { commonest, isStructured, shareOf } from '../columns/shapes.ts';
import { isDecoration } from '../grid.ts';
import type { Row } from '../table.ts';
import { CsvParser } from './csv-parser.ts';
import { type Dialect, isWellQuoted, LINES, NO_SEPARATOR, toleratesQuotes } from './dialect.ts';
import { hasOddQuotes } from './loose-line.ts';

const SEPARATORS = ['\t', ',', ';', '|', '\x01'];
const SAMPLE_ROWS = 400;

/** The start of a text, as far as the first rows reach. A long cell has many lines, and must not be cut. */
function firstRowsOf(head: string): string {
  let end = 0;
  let isInQuotes = false;
  for (let lines = 0, rows = 0; end < head.length && (lines < SAMPLE_ROWS || rows < 20 || isInQuotes); lines++) {
    const next = head.indexOf('\n', end) + 1 || head.length;
    if (hasOddQuotes(head.slice(end, next))) isInQuotes = !isInQuotes;
    if (!isInQuotes) rows++;
    end = next;
  }
  return head.slice(0, end);
}

function parseRows(text: string, dialect: Dialect): Row[] {
  const parsed: Row[] = [];
  new CsvParser(dialect).parse(text, true, parsed);
  const rows = parsed.slice(0, SAMPLE_ROWS);
  const content = rows.filter((row) => row.raw.trim() !== '' && !isDecoration(row.raw));
  const uncommented = content.filter((row) => !row.raw.startsWith('# '));
  return uncommented.length > 0 ? uncommented : content;
}

interface Candidate {
  dialect: Dialect;
  /** Above 0 if the text is a table with this separator. */
  worth: number;
}

/** Sentences have commas too, so a table must show a header or a column of numbers, dates or labels. */
function judge(text: string, separator: string): Candidate {
  const dialect = { separator, hasQuoting: true, isPadded: false, width: 0 };
  const rows = parseRows(text, dialect).map((row) => row.cells);
  const split = rows.filter((cells) => cells.length > 1);
  const header = rows
    .slice(0, 20)
    .find((cells) => cells.length > 1 && cells.filter(isKnownName).length >= (cells === rows[0] ? 1 : 2));
  const usualWidth = commonest(split.map((cells) => cells.length));
  dialect.width = header && header.length < usualWidth - 1 ? header.length : usualWidth;
  dialect.isPadded = shareOf(split, (cells) => cells.slice(1).every((cell) => /^ |^$/.test(cell))) > 0.5;

  const table = header ? rows.slice(rows.indexOf(header)) : rows;
  const fitting = table.filter((cells) => cells.length === usualWidth);
  const fit = fitting.length / Math.max(1, table.length);
  const reach = shareOf(table, (cells) => cells.length > 1);
  // The first row may be a header with unknown names.
  const examples = fitting.length > 1 ? fitting.slice(1).slice(-40) : fitting;
  const isDataColumn = (column: number): boolean => {
    const cells = examples.map((row) => row[column]);
    const isFewWords = !dialect.isPadded && shareOf(cells, (cell) => /^\S{1,30}$/.test(cell)) === 1;
    return shareOf(cells, isStructured) >= 0.6 || (isFewWords && cells.length >= 2 && reach > 0.9);
  };
  const dataColumns = Array.from({ length: Math.min(usualWidth, 30) }, (_, column) => column).filter(
    isDataColumn,
  ).length;
  const isMachineMade = !dialect.isPadded && fit > 0.9 && (separator !== ',' || fitting.length >= 3);
  const isTable = header ? reach > 0.3 : reach >= 0.6 && (dataColumns > 0 || isMachineMade || separator === '\t');
  const names = header?.filter(isKnownName).length ?? 0;
  // A tab on every line is hardly ever chance.
  const tabs = separator === '\t' && reach > 0.9 ? 1 : 0;
  return { dialect, worth: isTable ? fit + reach + tabs + Math.min(names, 4) + Math.min(dataColumns, 4) / 4 : 0 };
}

function linesOf(text: string): string[] {
  return text.split(/\r{0,2}\n/, SAMPLE_ROWS).filter((line) => line.trim() !== '');
}

function hasQuotedWords(cell: string): boolean {
  return /^[^"]+"[^"]*"/.test(cell) || /^"[^"]+" *[^" ]/.test(cell);
}

/** Whether some texts have several lines, and all quotes are where a CSV writer would put them. */
function isOneQuotedColumn(text: string): boolean {
  const rows = parseRows(text, LINES);
  const isWritten = ({ raw }: Row): boolean => isWellQuoted(raw) || !/[",]/.test(raw);
  return rows.some(({ raw }) => raw.includes('\n')) && rows.every(isWritten);
}

/** Whether every line is a whole row as it stands, though some have quotes that a CSV writer would have doubled. */
function hasStrayQuotes(text: string, { separator, width }: Dialect): boolean {
  const rows = linesOf(text).map((line) => line.split(separator));
  return (
    shareOf(rows, (cells) => cells.length === width) > 0.98 &&
    rows.flat().some((cell) => hasQuotedWords(cell) && !cell.includes('""'))
  );
}

/** Whether quotes belong to the texts. A writer that quotes doubles inner quotes, and quotes only with a reason. */
function hasLiteralQuotes(text: string, { separator }: Dialect): boolean {
  const lines = linesOf(text);
  if (separator === NO_SEPARATOR && (isKnownName(lines[0] ?? '') || isOneQuotedColumn(text))) return false;
  const rows = lines.map((line) => line.split(separator));
  const cells = rows.flat();
  if (cells.some((cell) => cell.length > 2 && cell.includes('""') && isWellQuoted(cell))) return false;
  const isBare = (cell: string | undefined): boolean => cell !== undefined && /^[^"].* /.test(cell);
  const isNeedless = (cell: string, column: number): boolean =>
    isWellQuoted(cell) && !/[,;]/.test(cell) && rows.some((row) => isBare(row[column]) && !row[column].endsWith('"'));
  return (
    cells.some(hasQuotedWords) ||
    rows.some((row) => row.some(isNeedless)) ||
    (separator === NO_SEPARATOR && shareOf(cells, isWellQuoted) < 0.1)
  );
}

export function detectDialect(head: string): Dialect {
  const text = firstRowsOf(head);
  // Excel reads, and some tools write, a first line that names the separator.
  const declared = /^"?sep=(.)"?\r?\n/i.exec(text)?.[1];
  const candidates = (declared ? [declared] : SEPARATORS.filter((separator) => text.includes(separator))).map(
    (separator) => judge(text, separator),
  );
  const [best] = candidates.filter(({ worth }) => worth > 0 || declared).sort((a, b) => b.worth - a.worth);
  const dialect = best?.dialect ?? LINES;
  if (!toleratesQuotes(dialect)) {
    const isPadded = dialect.isPadded || hasPaddedHeader(text, dialect);
    return { ...dialect, isPadded, hasStrayQuotes: !isPadded && hasStrayQuotes(text, dialect) };
  }
  return { ...dialect, isPadded: false, hasQuoting: !hasLiteralQuotes(text, dialect) };
}

/** Quoted cells hide their padding from `judge`. */
function hasPaddedHeader(text: string, { separator }: Dialect): boolean {
  const [first, ...rest] = text.slice(0, text.indexOf('\n')).split(separator);
  return isKnownName(first) && rest.length > 0 && rest.every((cell) => cell.startsWith(' '));
}

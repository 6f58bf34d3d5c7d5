import { isStructured } from '../columns/shapes.ts';
import { type Dialect, isWellQuoted, toleratesQuotes } from './dialect.ts';

// These functions see only lines that break the rules of CSV, or that might.

function unquote(piece: string): string {
  return piece.slice(1, -1).replace(/["\\]"/g, '"');
}

export function hasOddQuotes(text: string): boolean {
  return text.split('"').length % 2 === 0;
}

/** Takes a quoted cell to end at a quote before a separator, and with `inPairs` only once its quotes pair up. */
function splitAtClosingQuotes(pieces: string[], separator: string, inPairs: boolean): string[] | undefined {
  const cells: string[] = [];
  for (let at = 0; at < pieces.length; at++) {
    const start = at;
    if (pieces[start][0] === '"') {
      let isOdd = hasOddQuotes(pieces[at]);
      while (!pieces[at].endsWith('"') || (at === start && pieces[at].length === 1) || (inPairs && isOdd)) {
        if (++at === pieces.length) return undefined;
        isOdd = isOdd !== hasOddQuotes(pieces[at]);
      }
    }
    cells.push(pieces[start][0] === '"' ? unquote(pieces.slice(start, at + 1).join(separator)) : pieces[at]);
  }
  return cells;
}

/** Makes what it can of one line by itself. Undefined if a quote is left open. */
export function splitLoosely(line: string, dialect: Dialect): string[] | undefined {
  const pieces = line.split(dialect.separator);
  const literal = pieces.map((piece) => (isWellQuoted(piece) ? unquote(piece) : piece));
  if (toleratesQuotes(dialect) || (dialect.hasStrayQuotes && pieces.length === dialect.width)) return literal;
  const [paired, closed] = [true, false].map((inPairs) => splitAtClosingQuotes(pieces, dialect.separator, inPairs));
  const fitting = [paired, closed].find((cells) => cells?.length === dialect.width);
  return fitting ?? (pieces.some((piece) => piece[0] === '"' && hasOddQuotes(piece)) ? closed : literal);
}

function isRowByItself(line: string, dialect: Dialect): boolean {
  const cells = splitLoosely(line, dialect) ?? line.split(dialect.separator);
  return cells.length === dialect.width && (dialect.separator === '\t' || cells.some(isStructured));
}

/** Whether the rest of a file is one last record, cut off inside its quotes. */
export function isCutOffRecord(rest: string, dialect: Dialect): boolean {
  const later = rest.split(/\r{0,2}\n/, 100).slice(1);
  const hasRoomForRow = (line: string): boolean => line.split(dialect.separator).length >= dialect.width;
  return !toleratesQuotes(dialect) && !dialect.hasStrayQuotes && later.length < 99 && !later.some(hasRoomForRow);
}

/** Whether a record of several lines is really an unclosed quote that ran on until it met another quote. */
export function hasSwallowedRows(record: string, cellCount: number, dialect: Dialect): boolean {
  if (dialect.width < 2) return false;
  const [first, ...rest] = record.split(/\r{0,2}\n/).filter((line) => line !== '');
  const isRow = (line: string): boolean => isRowByItself(line, dialect);
  if (cellCount !== dialect.width) return rest.some(isRow);
  if (first.split(dialect.separator).length < dialect.width) return false;
  // A real text may well have one line with the right number of commas.
  return rest.length >= (toleratesQuotes(dialect) || dialect.hasStrayQuotes ? 1 : 2) && rest.every(isRow);
}

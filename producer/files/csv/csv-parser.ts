import { FILE_LIMITS } from '../limits.ts';
import { type ChunkParser, countNewlines } from '../parse-chunks.ts';
import type { Row } from '../table.ts';
import type { Dialect } from './dialect.ts';
import { hasSwallowedRows, isCutOffRecord, splitLoosely } from './loose-line.ts';

const QUOTE = 0x22;
const SPACE = 0x20;
const RETURN = 0x0d;
const BACKSLASH = 0x5c;
const NEEDS_MORE = -1;
const MALFORMED = -2;
const OPEN_AT_END = -3;
const LONGEST = FILE_LIMITS.rowLength;

function withoutReturns(text: string, start: number, lineEnd: number): number {
  let end = lineEnd;
  while (end > start && text.charCodeAt(end - 1) === RETURN) end--;
  return end;
}

/**
 * Reads RFC 4180, and falls back to one line at a time where a record breaks it. That recovery is why this is not
 * a library: theirs let an unclosed quote take all rows up to the next quote.
 */
export class CsvParser implements ChunkParser<Row> {
  readonly #dialect: Dialect;
  readonly #separatorCode: number;
  #line = 1;
  #isSkippingLine = false;
  #text = '';
  #atEnd = false;
  #nextSeparator = -1;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
    this.#separatorCode = dialect.separator.charCodeAt(0);
  }

  parse(text: string, atEnd: boolean, rows: Row[]): number {
    this.#text = text;
    this.#atEnd = atEnd;
    this.#nextSeparator = -1;
    let at = 0;
    while (at < text.length) {
      const newline = text.indexOf('\n', at);
      let end = newline === -1 ? text.length : newline;
      if (this.#isSkippingLine || end - at > LONGEST) {
        if (!this.#isSkippingLine)
          this.#add(rows, [], text.slice(at, at + 1000), `the row is longer than ${LONGEST} characters`);
        this.#isSkippingLine = newline === -1;
        if (this.#isSkippingLine) return text.length;
      } else {
        end = newline === -1 && !atEnd ? NEEDS_MORE : this.#readRecord(at, end, rows);
        if (end === NEEDS_MORE) return at;
      }
      this.#line++;
      at = end + 1;
    }
    return text.length;
  }

  #add(rows: Row[], cells: string[], raw: string, problem?: string): void {
    rows.push({ line: this.#line, cells, raw, problem });
  }

  /** Returns where the record's last line ends. */
  #readRecord(start: number, lineEnd: number, rows: Row[]): number {
    const text = this.#text;
    let cells: string[] = [];
    let end = this.#readCells(start, lineEnd, cells, false);
    if (end === MALFORMED) {
      cells = [];
      end = this.#readCells(start, lineEnd, cells, true);
    }
    if (end === NEEDS_MORE) return end;
    if (end === OPEN_AT_END && isCutOffRecord(text.slice(start), this.#dialect)) {
      this.#add(rows, [], text.slice(start), 'the file ends inside a quote');
      return text.length;
    }
    if (end >= 0) {
      const raw = text.slice(start, withoutReturns(text, start, end));
      if (end === lineEnd || !hasSwallowedRows(raw, cells.length, this.#dialect)) {
        this.#add(rows, cells, raw);
        if (end !== lineEnd) this.#line += countNewlines(raw);
        return end;
      }
    }
    this.#nextSeparator = -1;
    const line = text.slice(start, withoutReturns(text, start, lineEnd));
    const loose = splitLoosely(line, this.#dialect);
    this.#add(rows, loose ?? [], line, loose ? undefined : 'a quote is never closed');
    return lineEnd;
  }

  #readCells(start: number, firstLineEnd: number, cells: string[], hasBackslashes: boolean): number {
    const text = this.#text;
    const { separator, hasQuoting, isPadded } = this.#dialect;
    if (hasBackslashes) this.#nextSeparator = -1;
    let lineEnd = firstLineEnd;
    for (let at = start; ; at++) {
      let first = at;
      while (first < lineEnd && text.charCodeAt(first) === SPACE) first++;

      if (hasQuoting && first < lineEnd && text.charCodeAt(first) === QUOTE) {
        let close = text.indexOf('"', first + 1);
        let hasEscapes = false;
        while (close !== -1 && close - start <= LONGEST) {
          if (hasBackslashes && text.charCodeAt(close - 1) === BACKSLASH) close = text.indexOf('"', close + 1);
          else if (close + 1 < text.length && text.charCodeAt(close + 1) === QUOTE)
            close = text.indexOf('"', close + 2);
          else break;
          hasEscapes = true;
        }
        if (close === -1 || close > lineEnd) lineEnd = this.#endOfLaterLine(start, close);
        if (lineEnd < 0) return lineEnd;

        const cell = text.slice(first + 1, close);
        cells.push(hasEscapes ? cell.replace(hasBackslashes ? /["\\]"/g : /""/g, '"') : cell);
        at = close + 1;
        while (at < lineEnd && (text.charCodeAt(at) === SPACE || text.charCodeAt(at) === RETURN)) at++;
        if (at === lineEnd) return lineEnd;
        if (text.charCodeAt(at) !== this.#separatorCode) return MALFORMED;
        // Without this, quotes that pair up wrongly could chain line after line into one record.
        if (lineEnd !== firstLineEnd && cells.length > (this.#dialect.width * 2 || FILE_LIMITS.columns))
          return MALFORMED;
      } else {
        if (this.#nextSeparator < at) {
          const found = text.indexOf(separator, at);
          this.#nextSeparator = found === -1 ? text.length : found;
        }
        const from = isPadded && first > at ? at + 1 : at;
        if (this.#nextSeparator >= lineEnd) {
          cells.push(text.slice(from, withoutReturns(text, from, lineEnd)));
          return lineEnd;
        }
        at = this.#nextSeparator;
        cells.push(text.slice(from, at));
      }
    }
  }

  /** The end of the line on which a quoted cell closes. */
  #endOfLaterLine(start: number, close: number): number {
    const text = this.#text;
    const newline = close === -1 ? -1 : text.indexOf('\n', close);
    const end = newline === -1 ? text.length : newline;
    if (end - start > LONGEST) return MALFORMED;
    if (newline === -1 && !this.#atEnd) return NEEDS_MORE;
    return close === -1 ? OPEN_AT_END : end;
  }
}

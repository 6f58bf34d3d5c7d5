import type { ReadOptions } from '../../core/wire/replays.ts';
import { commonest, isStructured, shapeOf, shareOf } from './columns/shapes.ts';
import { filledCells, findHeader, nameColumns } from './header.ts';
import { FILE_LIMITS } from './limits.ts';
import { fileError, quote, type Row, type Table, takeSample, type Warn } from './table.ts';

/** Rows of cells, as a CSV file or a sheet has them: titles, header, blanks and all. */
export interface Grid {
  format: string;
  encoding: string;
  /** Undefined for a sheet, whose rows end at their last value. */
  separator?: string;
  rows(isLastPass?: boolean): AsyncIterable<Row[]>;
}

interface Frame {
  header: string[] | undefined;
  firstLine: number;
  width: number;
  /** A row may end after this many cells. */
  leastWidth: number;
  /** The last column holds unquoted separators. */
  joinWith: string | undefined;
}

/** A code fence, or Excel's line that names the separator. */
export function isDecoration(line: string): boolean {
  return line.length < 16 && /^(?:```\w*|"?sep=."?)\s*$/i.test(line);
}

function isBlank({ cells, raw, problem }: Row): boolean {
  if (problem !== undefined) return false;
  for (const cell of cells) if (cell.trim() !== '') return isDecoration(raw);
  return true;
}

function usedWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell.trim() !== '') + 1;
}

function isTitle({ cells, raw }: Row): boolean {
  return raw.startsWith('# ') || (filledCells(cells).length === 1 && !cells.some(isStructured));
}

/** Separators left unquoted in a last column of sentences show as many rows that are too wide. */
function widthBeforeLooseText(body: Row[], named: number | undefined): number | undefined {
  const widths = body.map((row) => usedWidth(row.cells)).filter((width) => width > 1);
  const width = named ?? Math.min(...widths);
  const wider = body.filter((row) => usedWidth(row.cells) > width);
  const isSentence = ({ cells }: Row): boolean => ['prose', 'word'].includes(shapeOf(cells[width - 1] ?? ''));
  const continues = ({ cells }: Row): boolean => cells[width].startsWith(' ');
  const isCommon = wider.length >= Math.max(2, body.length / 20) || (width === 2 && wider.length > 0);
  const fits = isCommon && shareOf(wider, continues) >= 0.6 && shareOf(body, isSentence) >= 0.8;
  return fits && !wider.some((row) => row.raw.includes(`"${row.cells[width - 1]}"`)) ? width : undefined;
}

function findFrame(rows: Row[], { separator }: Grid, options: ReadOptions, warn: Warn): Frame {
  const usualFilled = commonest(rows.slice(rows.length >> 1).map((row) => filledCells(row.cells).length));
  const headerAt = findHeader(rows, usualFilled, options);
  const bodyAt =
    headerAt !== -1 || usualFilled === 1
      ? headerAt + 1
      : Math.max(
          0,
          rows.findIndex((row) => !isTitle(row)),
        );
  const body = rows.slice(bodyAt);
  const top = headerAt === -1 ? bodyAt : headerAt;
  if (top > 0)
    warn(`What stands above line ${rows[top].line} was taken for a title and skipped: ${quote(rows[0].raw)}.`);

  let header = rows[headerAt]?.cells;
  // R leaves the row names' column out of the header.
  const isOneShort = (row: Row, index: number): boolean =>
    usedWidth(row.cells) === (header?.length ?? 0) + 1 && +row.cells[0] === index + 1;
  if (header && body.length > 1 && body.every(isOneShort)) header = ['', ...header];

  const looseWidth = separator === undefined ? undefined : widthBeforeLooseText(body, header && usedWidth(header));
  const lengths = body.map((row) => row.cells.length);
  const usualLength = separator === undefined ? Math.max(0, ...lengths) : commonest(lengths);
  const width =
    looseWidth ?? (header && separator !== undefined ? header.length : Math.max(usualLength, header?.length ?? 0));
  if (width > FILE_LIMITS.columns) throw fileError(`it has more than ${FILE_LIMITS.columns} columns`);

  const fullWidth = Math.min(width, header ? usedWidth(header) : commonest(body.map((row) => usedWidth(row.cells))));
  // Some writers, Excel among them, leave out a row's last cells when they are empty.
  const short = lengths.filter((length) => length < fullWidth && length > 1);
  const oftenShort = short.length >= Math.max(3, body.length / 10);
  return {
    header,
    firstLine: top === 0 && !header ? 1 : (rows[headerAt]?.line ?? rows[bodyAt].line - 1) + 1,
    width,
    leastWidth: separator === undefined ? 0 : oftenShort ? commonest(short) : fullWidth,
    joinWith: looseWidth === undefined ? undefined : separator,
  };
}

function repeatsHeader(cells: readonly string[], header: readonly string[]): boolean {
  // Trimming also drops the byte-order mark that a joined file brings along.
  return header.every((name, index) => name.trim() === (cells[index] ?? '').trim().replace(/^"(.*)"$/, '$1'));
}

/** Gives the row exactly the frame's width, or a problem. */
function fitToFrame(row: Row, { width, leastWidth, joinWith }: Frame): void {
  const { cells } = row;
  if (cells.length > width && joinWith !== undefined) cells.push(cells.splice(width - 1).join(joinWith));
  if (cells.length < leastWidth || usedWidth(cells) > width) {
    row.problem = `the row has ${cells.length} ${cells.length === 1 ? 'column' : 'columns'}, not ${width}`;
    return;
  }
  while (cells.length < width) cells.push('');
  cells.length = width;
}

function dataRows(rows: Row[], frame: Frame): Row[] {
  const { header, firstLine, width } = frame;
  const lastAt = header ? usedWidth(header) - 1 : 0;
  const lastName = header?.[lastAt].trim() ?? '';
  return rows.filter((row) => {
    if (row.line < firstLine || isBlank(row)) return false;
    if (row.problem !== undefined) return true;
    if (header && row.cells[lastAt]?.includes(lastName) && repeatsHeader(row.cells, header)) return false;
    if (row.cells.length !== width) fitToFrame(row, frame);
    return true;
  });
}

/** Finds the table in a grid, unless the grid is blank. */
export async function openGrid(grid: Grid, options: ReadOptions, warn: Warn): Promise<Table | undefined> {
  const first = await takeSample(grid.rows(), (row) => !isBlank(row));
  const readable = first.filter((row) => row.problem === undefined);
  if (first.length === 0) return undefined;
  if (readable.length === 0) throw fileError(`line ${first[0].line}: ${first[0].problem}`);
  const frame = findFrame(readable, grid, options, warn);
  return {
    format: frame.header || frame.width === 1 ? grid.format : `${grid.format} without a header`,
    encoding: grid.encoding,
    columns: nameColumns(frame.header ?? [], frame.width),
    hasHeader: frame.header !== undefined,
    sample: dataRows(readable, frame).flatMap((row) => (row.problem === undefined ? [row.cells] : [])),
    async *rows({ last }) {
      for await (const rows of grid.rows(last)) yield dataRows(rows, frame);
    },
  };
}

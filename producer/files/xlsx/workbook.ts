import { posix } from 'node:path';
import type { ReadOptions } from '../../../core/wire/replays.ts';
import type { Zip } from '../bytes/zip.ts';
import { indexOfColumn } from '../columns/find-column.ts';
import { meaningOf, namesText } from '../columns/names.ts';
import { openGrid } from '../grid.ts';
import { FILE_LIMITS } from '../limits.ts';
import { fileError, quote, type Table, type Warn } from '../table.ts';
import { type Book, readSheet } from './sheet.ts';
import { CellText, readXml } from './xml.ts';

const MOST_SHEETS = 50;

function isBuiltInDate(id: number): boolean {
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
}

/** The parts that are held in memory. */
function readPart(zip: Zip, name: string): AsyncIterable<Buffer> {
  if ((zip.sizes.get(name) ?? 0) <= FILE_LIMITS.sharedStringBytes) return zip.read(name);
  throw fileError(
    `the workbook's ${quote(name)} is larger than ${FILE_LIMITS.sharedStringBytes} bytes. Save the sheet as CSV.`,
  );
}

async function readDateStyles(zip: Zip, part: string | undefined): Promise<boolean[]> {
  const styles: boolean[] = [];
  if (part === undefined) return styles;
  const custom = new Map<string, boolean>();
  let isInCellStyles = false;
  await readXml(readPart(zip, part), {
    open(name, { numFmtId, formatCode = '' }) {
      if (name === 'numFmt')
        custom.set(numFmtId, /[dyhs]/i.test(formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|\\./g, '')));
      else if (name === 'cellXfs') isInCellStyles = true;
      else if (name === 'xf' && isInCellStyles) styles.push(custom.get(numFmtId) ?? isBuiltInDate(Number(numFmtId)));
    },
    close(name) {
      if (name === 'cellXfs') isInCellStyles = false;
    },
  });
  return styles;
}

async function readSharedStrings(zip: Zip, part: string | undefined): Promise<string[]> {
  const strings: string[] = [];
  if (part === undefined) return strings;
  const text = new CellText();
  await readXml(readPart(zip, part), {
    open: (name) => text.open(name),
    text: (piece) => text.add(piece),
    close(name) {
      text.close(name);
      if (name === 'si') strings.push(text.take());
    },
  });
  return strings;
}

async function readBook(zip: Zip): Promise<{ book: Book; sheets: Array<{ name: string; part: string }> }> {
  const parts = new Map<string, string>();
  await readXml(readPart(zip, 'xl/_rels/workbook.xml.rels'), {
    open(name, { Id, Type = '', Target = '' }) {
      const part = posix.resolve('/xl', Target).slice(1);
      if (name === 'Relationship' && zip.sizes.has(part)) parts.set(Id, part).set(posix.basename(Type), part);
    },
  });
  const sheets: Array<{ name: string; part: string }> = [];
  let isFrom1904 = false;
  await readXml(readPart(zip, 'xl/workbook.xml'), {
    open(name, attributes) {
      if (name === 'workbookPr') isFrom1904 = /^(1|true)$/.test(attributes.date1904 ?? '');
      const part = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
      if (name === 'sheet' && part && !/hidden/i.test(attributes.state ?? ''))
        sheets.push({ name: attributes.name ?? '', part });
    },
  });
  const sharedStrings = await readSharedStrings(zip, parts.get('sharedStrings'));
  return { book: { sharedStrings, dateStyles: await readDateStyles(zip, parts.get('styles')), isFrom1904 }, sheets };
}

/** Opens the first sheet that names a text column, or else the fullest. */
export async function openWorkbook(zip: Zip, options: ReadOptions, warn: Warn): Promise<Table> {
  const { book, sheets } = await readBook(zip);
  const wanted = options.textColumn && [options.textColumn, ...options.textColumn.split(',')];
  const namesTextColumn = (columns: string[]): boolean =>
    wanted ? wanted.some((name) => indexOfColumn(columns, name) !== -1) : columns.map(meaningOf).some(namesText);
  const found: Array<{ name: string; table: Table; warnings: string[]; hasText: boolean }> = [];
  for (const { name, part } of sheets.slice(0, MOST_SHEETS)) {
    const warnings: string[] = [];
    const grid = {
      format: `Excel sheet ${quote(name)}`,
      encoding: 'utf-8',
      rows: () => readSheet(zip.read(part), book),
    };
    const table = await openGrid(grid, options, (message) => warnings.push(message));
    if (!table) continue;
    const hasText = table.sample.length > 0 && namesTextColumn(table.columns);
    found.push({ name, table, warnings, hasText });
  }
  const size = ({ sample, columns }: Table): number => sample.length * columns.length;
  const chosen = found.find((sheet) => sheet.hasText) ?? found.toSorted((a, b) => size(b.table) - size(a.table))[0];
  if (!chosen) throw fileError('the workbook is empty');
  chosen.warnings.forEach(warn);
  const others = found.filter((sheet) => sheet !== chosen && sheet.hasText).map((sheet) => quote(sheet.name));
  if (others.length > 0) warn(`Only the sheet ${quote(chosen.name)} was read. Save ${others.join(', ')} separately.`);
  return chosen.table;
}

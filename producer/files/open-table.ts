import type { ReadOptions } from '../../core/wire/replays.ts';
import { openText } from './bytes/text-source.ts';
import { gunzipped } from './bytes/unpack.ts';
import { openCsv } from './csv/csv-table.ts';
import { type Input, readHead } from './input.ts';
import { looksLikeJson } from './json/detect-json.ts';
import { openJson } from './json/json-table.ts';
import { fileError, type Table, type Warn } from './table.ts';

export interface OpenOptions extends ReadOptions {
  /** Refuse a packed file that unpacks to more bytes than this, or far more than real data does. */
  unpackedLimit?: number;
}

export interface Opening {
  options: OpenOptions;
  warn: Warn;
  /** Collects the inputs that were made along the way, for the caller to close. */
  opened: Input[];
}

const MOST_WRAPPINGS = 3;
const UNREAD_FORMATS: Array<[start: RegExp, advice: string]> = [
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'an old or password-protected Excel workbook. Save it as .xlsx or CSV.'],
  [/^SQLite format 3/, 'an SQLite database. Export its table as CSV.'],
  [
    /^(?:BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\W|.{257}ustar)/s,
    'packed with neither gzip, zstd nor zip alone. Unpack it first.',
  ],
  [/^\[?\{u?'\w+': /, 'printed Python data, not JSON. Write it with json.dumps.'],
  [/^%PDF-/, 'a PDF, not a table of posts.'],
  [/^\s*<(?:!doctype|html|\?xml)/i, 'a web page or XML, not a table of posts. Did a download fail?'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the data. Run "git lfs pull".'],
];

/** Tells the format by content alone. */
export async function openTable(input: Input, opening: Opening): Promise<Table> {
  const { options, warn, opened } = opening;
  const unwrap = (inner: Input): Promise<Table> => {
    if (opened.push(inner) > MOST_WRAPPINGS) throw fileError(`it is packed more than ${MOST_WRAPPINGS} times over`);
    return openTable(inner, opening);
  };

  const start = (await readHead(input, 512)).toString('latin1');
  if (start.startsWith('\x1f\x8b')) return unwrap(gunzipped(input, options.unpackedLimit));
  if (/^(?:\x28\xb5\x2f\xfd|[P-_]\*M[^ -~])/.test(start)) {
    const { unpackedZstd } = await import('./bytes/zstd.ts');
    return unwrap(unpackedZstd(input, options.unpackedLimit));
  }
  if (/^PAR1[^ -~]/.test(start)) {
    const { parquetAsJsonLines } = await import('./parquet.ts');
    const lines = await parquetAsJsonLines(input, options.unpackedLimit, warn);
    opened.push(lines);
    return { ...(await openJson(await openText(lines, 'utf-8', warn), warn)), format: 'Parquet' };
  }
  if (start.startsWith('PK\x03\x04')) {
    const { openZip, zippedData } = await import('./bytes/zip.ts');
    const zip = await openZip(input, options.unpackedLimit);
    if (!zip.sizes.has('xl/workbook.xml')) return unwrap(zippedData(input, zip, options.unpackedLimit));
    const { openWorkbook } = await import('./xlsx/workbook.ts');
    return openWorkbook(zip, options, warn);
  }
  const unread = UNREAD_FORMATS.find(([pattern]) => pattern.test(start));
  if (unread) throw fileError(`it is ${unread[1]}`);

  const source = await openText(input, options.encoding, warn);
  if (source.head.trim() === '') throw fileError(source.isAllInHead ? 'it is empty' : 'its first megabyte is blank');
  return looksLikeJson(source.head) ? openJson(source, warn) : openCsv(source, options, warn);
}

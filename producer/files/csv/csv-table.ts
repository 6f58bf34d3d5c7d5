import type { ReadOptions } from '../../../core/wire/replays.ts';
import type { TextSource } from '../bytes/text-source.ts';
import { openGrid } from '../grid.ts';
import { FILE_LIMITS } from '../limits.ts';
import { parseChunks } from '../parse-chunks.ts';
import { fileError, type Row, type Table, type Warn } from '../table.ts';
import { CsvParser } from './csv-parser.ts';
import { detectDialect } from './detect-dialect.ts';
import { LINES, NO_SEPARATOR } from './dialect.ts';

const FORMATS: Record<string, string> = { ',': 'CSV', '\t': 'TSV', [NO_SEPARATOR]: 'one text a line' };
const FASTTEXT_LINE = /^__label__(\S+)\s+(.*)$/s;

/** fastText's `__label__positive the text`. */
async function* splitLabels(batches: AsyncIterable<Row[]>): AsyncGenerator<Row[]> {
  for await (const rows of batches) {
    yield rows.map((row) => ({ ...row, cells: FASTTEXT_LINE.exec(row.raw)?.slice(1) ?? row.cells }));
  }
}

export async function openCsv(source: TextSource, options: ReadOptions, warn: Warn): Promise<Table> {
  const { head, encoding } = source;
  if (!source.isAllInHead && !head.includes('\n')) {
    throw fileError(`its first row is longer than the limit of ${FILE_LIMITS.rowLength} characters`);
  }
  const isFastText = /^__label__\S+ /.test(head);
  const dialect = isFastText ? { ...LINES, hasQuoting: false } : detectDialect(head);
  const { separator } = dialect;
  const format = isFastText ? 'fastText' : (FORMATS[separator] ?? `CSV with ${JSON.stringify(separator)}`);
  const rows = (isLastPass?: boolean): AsyncIterable<Row[]> => {
    const parsed = parseChunks(source.text(isLastPass), new CsvParser(dialect));
    return isFastText ? splitLabels(parsed) : parsed;
  };
  const table = await openGrid({ format, encoding, separator, rows }, options, warn);
  if (!table) throw fileError('it has no rows');
  return isFastText ? { ...table, knownFields: { label: 0, text: 1 } } : table;
}

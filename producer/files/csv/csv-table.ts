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
/** Labels that no separator sets apart: fastText's `__label__x the text`, and `the text@neutral`. */
const LABELLED_LINES = [/^__label__(?<label>\S+) +(?<text>.*)$/s, /^(?<text>.*)@(?<label>positive|neutral|negative)$/s];

async function* splitLabels(batches: AsyncIterable<Row[]>, form: RegExp): AsyncGenerator<Row[]> {
  for await (const rows of batches) {
    yield rows.map((row) => {
      const parts = form.exec(row.raw)?.groups;
      return parts ? { ...row, cells: [parts.label, parts.text] } : row;
    });
  }
}

export async function openCsv(source: TextSource, options: ReadOptions, warn: Warn): Promise<Table> {
  const { head, encoding } = source;
  if (!source.isAllInHead && !head.includes('\n')) {
    throw fileError(`its first row is longer than the limit of ${FILE_LIMITS.rowLength} characters`);
  }
  const firstLines = head.trim().split(/\r?\n/, 5);
  const labelled = LABELLED_LINES.find((form) => firstLines.every((line) => form.test(line)));
  const dialect = labelled ? { ...LINES, hasQuoting: false } : detectDialect(head);
  const { separator } = dialect;
  const format = labelled ? 'labelled lines' : (FORMATS[separator] ?? `CSV with ${JSON.stringify(separator)}`);
  const rows = (isLastPass?: boolean): AsyncIterable<Row[]> => {
    const parsed = parseChunks(source.text(isLastPass), new CsvParser(dialect));
    return labelled ? splitLabels(parsed, labelled) : parsed;
  };
  const table = await openGrid({ format, encoding, separator, rows }, options, warn);
  if (!table) throw fileError('it has no rows');
  return labelled ? { ...table, knownFields: { label: 0, text: 1 } } : table;
}

import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { messageOf, TagpulseError } from '../../core/base/errors.ts';
import { checkUnpackedSize, derivedInput } from './bytes/unpack.ts';
import type { Input } from './input.ts';
import { FILE_LIMITS } from './limits.ts';
import { fileError, quote, type Warn } from './table.ts';

const SETTINGS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  enable_external_file_cache: 'false',
  memory_limit: `${FILE_LIMITS.parquetMemoryBytes}B`,
  temp_directory: '',
  threads: '1',
};

function unreadable(error: unknown): TagpulseError {
  if (error instanceof TagpulseError) return error;
  const cause = messageOf(error)
    .split('\n')[0]
    .replace(/ ?["']\/dev\/fd\/\d+["']/, '');
  return fileError(`its Parquet data is damaged, cut off or too large to hold (${cause.slice(0, 200)})`, error);
}

/** Gives the number of rows, if the file is within the limits. */
async function checkFooter(
  db: DuckDBConnection,
  path: string,
  size: number,
  limit: number | undefined,
): Promise<number> {
  const ask = async (sql: string): Promise<number[]> => (await db.runAndReadAll(sql)).getRows()[0].map(Number);
  const [columns] = await ask(`SELECT count(*) FROM parquet_schema('${path}') WHERE type IS NOT NULL`);
  if (columns > FILE_LIMITS.columns) throw fileError(`it has more than ${FILE_LIMITS.columns} columns`);
  const [unpacked] = await ask(`SELECT sum(total_uncompressed_size) FROM parquet_metadata('${path}')`);
  checkUnpackedSize(unpacked, size, limit);
  const [rows] = await ask(`SELECT num_rows FROM parquet_file_metadata('${path}')`);
  if (rows === 0) throw fileError('it has no rows');
  return rows;
}

/** Older writers do not mark their strings, so plain bytes are read where they are UTF-8. Pictures are not. */
async function readableColumns(db: DuckDBConnection, path: string, warn: Warn): Promise<string> {
  const described = await db.runAndReadAll(`DESCRIBE FROM read_parquet('${path}')`);
  const columns = described.getRows().map(([name, type]) => {
    const column = `"${String(name).replaceAll('"', '""')}"`;
    if (type === 'BLOB') return `try(decode(${column})) AS ${column}`;
    if (type === 'BLOB[]') return `try(list_transform(${column}, lambda item: decode(item))) AS ${column}`;
    if (!/\bBLOB\b/.test(String(type))) return column;
    warn(`The column ${quote(String(name))} holds binary data, and was not read.`);
    return `NULL AS ${column}`;
  });
  return columns.join(', ');
}

/** As JSON, nested columns and the networks' own shapes are read like those of any other file, within the same limits. */
export async function parquetAsJsonLines(source: Input, limit: number | undefined, warn: Warn): Promise<Input> {
  const { file, size } = await source.wholeFile();
  // A piped file has no name, and DuckDB would take a real one for a pattern.
  const path = `/dev/fd/${file.fd}`;

  return derivedInput(source, async function* () {
    const instance = await DuckDBInstance.create(':memory:', SETTINGS);
    const db = await instance.connect();
    try {
      const total = await checkFooter(db, path, size, limit);
      await db.run(`SET TimeZone = 'UTC'`);
      const columns = await readableColumns(db, path, warn);
      const result = await db.stream(
        `SELECT to_json(tagpulse_row)::VARCHAR FROM (SELECT ${columns} FROM read_parquet('${path}')) tagpulse_row`,
      );
      let [rows, bytes] = [0, 0];
      for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
        const column = chunk.getColumnVector(0);
        for (let row = 0; row < chunk.rowCount; ) {
          let lines = '';
          while (row < chunk.rowCount && lines.length < FILE_LIMITS.rowLength) lines += `${column.getItem(row++)}\n`;
          bytes += lines.length;
          checkUnpackedSize(bytes, size, limit);
          source.fraction = (rows + row) / total;
          yield Buffer.from(lines);
        }
        rows += chunk.rowCount;
      }
      // When a streamed query fails, the driver just stops giving rows.
      if (rows !== total) throw new Error(`only ${rows} of its ${total} rows could be read`);
    } catch (error) {
      throw unreadable(error);
    } finally {
      db.closeSync();
      instance.closeSync();
    }
  });
}

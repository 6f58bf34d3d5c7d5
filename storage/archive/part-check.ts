import { existsSync } from 'node:fs';
import type { DuckDBConnection } from '@duckdb/node-api';
import { newerFormatError, TagpulseError } from '../../core/base/errors.ts';
import { literalList } from './columns.ts';
import { ARCHIVE_FORMAT, FORMAT_KEY } from './layout.ts';

export function requireFiles(files: readonly string[]): void {
  const missing = files.find((file) => !existsSync(file));
  if (missing === undefined) return;
  throw new TagpulseError(
    'unavailable',
    `The archive file ${missing} is missing. All processes must share one data folder. Restore the file, or delete its stream.`,
  );
}

/** Refuses files that are missing, or that a later release wrote. */
export async function checkParts(connection: DuckDBConnection, files: readonly string[]): Promise<void> {
  if (files.length === 0) return;
  requireFiles(files);
  const result = await connection.runAndReadAll(
    `SELECT file_name, decode(value) FROM parquet_kv_metadata(${literalList(files)})
     WHERE key = '${FORMAT_KEY}' AND decode(value)::INTEGER > ${ARCHIVE_FORMAT} LIMIT 1`,
  );
  const [newer] = result.getRows();
  if (newer) throw newerFormatError(`The archive file ${newer[0]}`, String(newer[1]), ARCHIVE_FORMAT);
}

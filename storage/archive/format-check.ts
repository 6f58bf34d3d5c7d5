import type { DuckDBConnection } from '@duckdb/node-api';
import { newerFormatError } from '../../core/base/errors.ts';
import { literalList } from './columns.ts';
import { FORMAT_KEY, SEGMENT_FORMAT } from './layout.ts';

export async function refuseNewerFiles(connection: DuckDBConnection, files: readonly string[]): Promise<void> {
  if (files.length === 0) return;
  const result = await connection.runAndReadAll(
    `SELECT file_name, decode(value) FROM parquet_kv_metadata(${literalList(files)})
     WHERE key = '${FORMAT_KEY}' AND decode(value)::INTEGER > ${SEGMENT_FORMAT} LIMIT 1`,
  );
  const [newer] = result.getRows();
  if (newer) throw newerFormatError(`The archive file ${newer[0]}`, String(newer[1]), SEGMENT_FORMAT);
}

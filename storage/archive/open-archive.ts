import { availableParallelism } from 'node:os';
import type { ArchiveExporter, ArchiveReader, ArchiveWriter, SqlRunner } from '../../core/ports/archive.ts';
import { Engine } from './engine.ts';
import { ArchiveLayout } from './layout.ts';
import { ParquetExporter } from './reading/parquet-exporter.ts';
import { parquetReader } from './reading/parquet-reader.ts';
import type { SqlLimits } from './sql/protocol.ts';
import { sqlRunner } from './sql/sql-runner.ts';
import { ParquetWriter, type ParquetWriterOptions } from './writing/parquet-writer.ts';

export interface ArchiveOptions extends Omit<ParquetWriterOptions, 'layout'> {
  folder: string;
  sqlLimits: SqlLimits;
}

export interface Archive {
  writer: ArchiveWriter;
  reader: ArchiveReader;
  exporter: ArchiveExporter;
  sql: SqlRunner;
  close(): Promise<void>;
}

/** Readers and the writer have an engine each, so that no query can take the memory that new posts need. */
export async function openArchive({ folder, sqlLimits, ...options }: ArchiveOptions): Promise<Archive> {
  const layout = new ArchiveLayout(folder);
  await layout.refuseNewer();
  const writer = new ParquetWriter({ ...options, layout });
  const engine = new Engine(layout, { threads: String(Math.min(2, availableParallelism())), memory_limit: '256MiB' });
  return {
    writer,
    reader: parquetReader(layout, engine),
    exporter: new ParquetExporter(layout, engine),
    sql: sqlRunner(layout, sqlLimits),
    async close() {
      await Promise.all([writer.close(), engine.close()]);
    },
  };
}

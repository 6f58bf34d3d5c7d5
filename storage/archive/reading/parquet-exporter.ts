import { createReadStream } from 'node:fs';
import { appendFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ArchivedPost, ArchiveExporter, Selection, WindowRow } from '../../../core/ports/archive.ts';
import type { ArchivePart } from '../../../core/ports/store.ts';
import { copyToParquet, jsonLinesIn, ROW_GROUP_ROWS } from '../columns.ts';
import type { Engine, Statement } from '../engine.ts';
import { Gate } from '../gate.ts';
import { type ArchiveLayout, linkOrCopy, remove } from '../layout.ts';
import { requireFiles } from '../part-check.ts';
import { type PostRow, toArchivedPost } from './post-row.ts';
import { POST_COLUMNS, selectionSql } from './selection-sql.ts';

/** The most to sort or encode at once. More would delay the first byte, and hold memory while a slow client reads. */
const BYTES_HELD = 32 * 1024 * 1024;

const WINDOW_COLUMNS = Object.entries({
  tag: 'VARCHAR',
  tagId: 'VARCHAR',
  start: 'TIMESTAMPTZ',
  count: 'BIGINT',
  scored: 'BIGINT',
  avgSentiment: 'DOUBLE',
  positive: 'BIGINT',
  neutral: 'BIGINT',
  negative: 'BIGINT',
}).map(([name, type]) => ({ name, type }));

export class ParquetExporter implements ArchiveExporter {
  readonly #layout: ArchiveLayout;
  readonly #engine: Engine;
  /** A large file takes long to make, and must leave the engine room for other queries. */
  readonly #fileGate = new Gate(1);

  constructor(layout: ArchiveLayout, engine: Engine) {
    this.#layout = layout;
    this.#engine = engine;
  }

  async *posts(selection: Selection): AsyncGenerator<ArchivedPost[]> {
    const scratch = await this.#layout.makeScratch();
    try {
      for (const files of await this.#pin(selection.parts, scratch)) {
        const sql = `SELECT ${POST_COLUMNS} FROM ${selectionSql(files, selection)} ORDER BY time, id`;
        for await (const rows of this.#engine.batches<PostRow>({ sql, files, signal: selection.signal })) {
          yield rows.map(toArchivedPost);
        }
      }
    } finally {
      await remove(scratch);
    }
  }

  postsAsParquet(selection: Selection): AsyncGenerator<Buffer> {
    const longest = Math.max(1, ...selection.parts.map(({ bytes, rows }) => bytes / rows));
    return this.#parquet(Math.min(ROW_GROUP_ROWS, Math.ceil(BYTES_HELD / longest)), async (scratch) => {
      const groups = await this.#pin(selection.parts, scratch);
      const files = groups.flat();
      const sql = `FROM ${selectionSql(files, selection)} ${groups.length === 1 ? 'ORDER BY time, id' : ''}`;
      return { sql, files, signal: selection.signal };
    });
  }

  windowsAsParquet(windows: AsyncIterable<WindowRow[]>, signal: AbortSignal): AsyncGenerator<Buffer> {
    return this.#parquet(ROW_GROUP_ROWS, async (scratch) => {
      const input = join(scratch, 'lines');
      await writeFile(input, '');
      for await (const rows of windows) {
        signal.throwIfAborted();
        await appendFile(input, rows.map(({ samples, ...row }) => `${JSON.stringify(row)}\n`).join(''));
      }
      return { sql: `FROM ${jsonLinesIn(input, WINDOW_COLUMNS)}`, signal };
    });
  }

  /** Parquet ends with an index of itself, so the file is made on disk and then sent. */
  async *#parquet(rowGroupRows: number, prepare: (scratch: string) => Promise<Statement>): AsyncGenerator<Buffer> {
    const scratch = await this.#layout.makeScratch();
    try {
      const output = join(scratch, 'export');
      const select = await prepare(scratch);
      const sql = copyToParquet(select.sql, output, rowGroupRows);
      await this.#fileGate.run(() => this.#engine.run({ ...select, sql }));
      yield* createReadStream(output);
    } finally {
      await remove(scratch);
    }
  }

  /** Links to the parts, which outlast any compaction, oldest first and in groups small enough to sort. */
  async #pin(parts: readonly ArchivePart[], scratch: string): Promise<string[][]> {
    const groups: string[][] = [];
    let bytes = Infinity;
    for (const part of parts.toSorted((a, b) => a.firstTime - b.firstTime)) {
      if (bytes + part.bytes > BYTES_HELD) {
        groups.push([]);
        bytes = 0;
      }
      const [file, pinned] = [this.#layout.fileOf(part), join(scratch, part.name)];
      requireFiles([file]);
      await linkOrCopy(file, pinned);
      groups[groups.length - 1].push(pinned);
      bytes += part.bytes;
    }
    return groups;
  }
}

import { createReadStream } from 'node:fs';
import { appendFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ArchivedPost, ArchiveExporter, Selection, WindowRow } from '../../../core/ports/archive.ts';
import { copyToParquet, jsonLinesIn, ROW_GROUP_ROWS } from '../columns.ts';
import type { Engine, Statement } from '../engine.ts';
import { type ArchiveLayout, linkOrCopy, remove } from '../layout.ts';
import type { SegmentSource, Slice } from '../segment-source.ts';
import { type PostRow, toArchivedPost } from './post-row.ts';
import { postColumns } from './selection-sql.ts';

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

interface Group {
  slices: Slice[];
  files: string[];
}

export class ParquetExporter implements ArchiveExporter {
  readonly #layout: ArchiveLayout;
  readonly #engine: Engine;
  readonly #source: SegmentSource;

  constructor(layout: ArchiveLayout, engine: Engine, source: SegmentSource) {
    this.#layout = layout;
    this.#engine = engine;
    this.#source = source;
  }

  async *posts(selection: Selection): AsyncGenerator<ArchivedPost[]> {
    const scratch = await this.#layout.makeScratch();
    try {
      for (const group of await this.#pin(selection, scratch)) {
        const sql = `SELECT ${postColumns()} FROM (${await this.#select(selection, group)}) ORDER BY time, id`;
        try {
          for await (const rows of this.#engine.batches<PostRow>({
            sql,
            files: group.files,
            signal: selection.signal,
          })) {
            yield rows.map(toArchivedPost);
          }
        } catch (error) {
          throw await this.#source.explain(error, group.slices, group.files, selection.signal);
        }
      }
    } finally {
      await remove(scratch);
    }
  }

  async *postsAsParquet(selection: Selection): AsyncGenerator<Buffer> {
    const longest = Math.max(1, ...selection.segments.map(({ bytes, rows }) => bytes / rows));
    yield* this.#parquet(async (scratch, write) => {
      const groups = await this.#pin(selection, scratch);
      const all = { slices: groups.flatMap(({ slices }) => slices), files: groups.flatMap(({ files }) => files) };
      const sql = `${await this.#select(selection, all)} ${groups.length === 1 ? 'ORDER BY time, id' : ''}`;
      const rowGroupRows = Math.min(ROW_GROUP_ROWS, Math.ceil(BYTES_HELD / longest));
      await write({ sql, files: all.files, signal: selection.signal }, rowGroupRows).catch(async (error) => {
        throw await this.#source.explain(error, all.slices, all.files, selection.signal);
      });
    });
  }

  windowsAsParquet(windows: AsyncIterable<WindowRow[]>, signal: AbortSignal): AsyncGenerator<Buffer> {
    return this.#parquet(async (scratch, write) => {
      const input = join(scratch, 'lines');
      await writeFile(input, '');
      for await (const rows of windows) {
        signal.throwIfAborted();
        await appendFile(input, rows.map(({ samples, ...row }) => `${JSON.stringify(row)}\n`).join(''));
      }
      await write({ sql: `FROM ${jsonLinesIn(input, WINDOW_COLUMNS)}`, signal }, ROW_GROUP_ROWS);
    });
  }

  /** Parquet ends with an index of itself, so the file is made on disk and then sent. */
  async *#parquet(
    make: (scratch: string, write: (select: Statement, rowGroupRows: number) => Promise<void>) => Promise<void>,
  ): AsyncGenerator<Buffer> {
    const scratch = await this.#layout.makeScratch();
    try {
      const output = join(scratch, 'export');
      await make(scratch, (select, rowGroupRows) =>
        this.#engine.run({ ...select, lane: 'export', sql: copyToParquet(select.sql, output, rowGroupRows) }),
      );
      yield* createReadStream(output);
    } finally {
      await remove(scratch);
    }
  }

  #select(selection: Selection, { slices, files }: Group): Promise<string> {
    return this.#source.selectWithTags(slices, files, selection);
  }

  /** Links to the segments, which outlast any compaction, oldest first and in groups small enough to sort. */
  async #pin(selection: Selection, scratch: string): Promise<Group[]> {
    const slices = (await this.#source.slices(selection)).sort((a, b) => a.segment.firstTime - b.segment.firstTime);
    return this.#source.reading(slices, selection.signal, async (paths) => {
      const groups: Group[] = [];
      let bytes = Infinity;
      for (const [index, slice] of slices.entries()) {
        if (bytes + slice.segment.bytes > BYTES_HELD) {
          groups.push({ slices: [], files: [] });
          bytes = 0;
        }
        const pinned = join(scratch, slice.segment.name);
        await linkOrCopy(paths[index], pinned);
        // Its side files may be replaced too while a slow client reads.
        const matches = await this.#source.matches.of(slice.segment);
        groups[groups.length - 1].slices.push({ ...slice, matches });
        groups[groups.length - 1].files.push(pinned);
        bytes += slice.segment.bytes;
      }
      return groups;
    });
  }
}

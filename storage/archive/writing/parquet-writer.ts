import { mkdir, open, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Collection } from '../../../core/documents/collection.ts';
import type { ArchivedPost, ArchiveWriter, Erasure, Retagging, ScannedPost } from '../../../core/ports/archive.ts';
import type { Logger } from '../../../core/ports/logger.ts';
import type { ArchivePart, OutboxBatch, Store } from '../../../core/ports/store.ts';
import { COLUMNS, copyToParquet, isDeletedBy, jsonLinesIn, literal, postsIn, timeLiteral } from '../columns.ts';
import { Engine } from '../engine.ts';
import { type ArchiveLayout, linkOrCopy, remove, uniqueName } from '../layout.ts';
import { scanPart } from '../scan.ts';
import { FileSweeper } from './file-sweeper.ts';

const HAS_X_TEXT = "source = 'x' AND text IS NOT NULL";
const OUTBOX_COLUMNS = COLUMNS.filter(({ name }) => name !== 'stream' && name !== 'model').map((column) =>
  column.name === 'time' ? { ...column, type: 'BIGINT' } : column,
);

/** A part's `bytes` are those of its posts as JSON, not of its file, because they must bound a job's memory. */
type Origin = Pick<ArchivePart, 'stream' | 'tagVersion' | 'createdAt' | 'rows' | 'bytes'>;

function sizeOf(pieces: ReadonlyArray<{ rows: number; bytes: number }>): Pick<Origin, 'rows' | 'bytes'> {
  return pieces.reduce((sum, { rows, bytes }) => ({ rows: sum.rows + rows, bytes: sum.bytes + bytes }), {
    rows: 0,
    bytes: 0,
  });
}

export interface ParquetWriterOptions {
  layout: ArchiveLayout;
  store: Store;
  logger: Logger;
  /** How long a replaced part stays on disk. */
  graceMs?: number;
}

function conditionOf(erasure: Erasure): string {
  if (erasure.of === 'ids') return isDeletedBy(erasure.ids);
  const isOld = `time < ${timeLiteral(erasure.before)}`;
  return erasure.of === 'posts' ? isOld : `${HAS_X_TEXT} AND ${isOld}`;
}

async function sync(path: string, flags: 'r' | 'r+'): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

export class ParquetWriter implements ArchiveWriter {
  readonly #layout: ArchiveLayout;
  readonly #engine: Engine;
  readonly #sweeper: FileSweeper;
  readonly #identity: Collection<string>;

  constructor(options: ParquetWriterOptions) {
    this.#layout = options.layout;
    // With one thread, the processor keeps the other cores.
    this.#engine = new Engine(this.#layout, { threads: '1', memory_limit: '384MB' });
    this.#identity = new Collection(options.store, '_archive');
    this.#sweeper = new FileSweeper({ ...options, prefix: () => this.#prefix() });
  }

  async fromOutbox(batches: readonly OutboxBatch[], lines: AsyncIterable<Buffer>): Promise<ArchivePart> {
    const [{ stream, model, tagVersion }] = batches;
    const computed: Record<string, string> = {
      stream: literal(stream),
      model: literal(model),
      time: 'make_timestamptz(time * 1000)',
      tags: 'coalesce(tags, [])',
    };
    const columns = COLUMNS.map(({ name }) => `${computed[name] ?? `"${name}"`} AS "${name}"`);
    const scratch = await this.#layout.makeScratch();
    try {
      const input = join(scratch, 'lines');
      await writeFile(input, lines);
      const select = `SELECT ${columns.join(', ')} FROM ${jsonLinesIn(input, OUTBOX_COLUMNS)}`;
      return await this.#write({ stream, tagVersion, createdAt: Date.now(), ...sizeOf(batches) }, select, []);
    } finally {
      await remove(scratch);
    }
  }

  merge(parts: readonly ArchivePart[]): Promise<ArchivePart> {
    const inOrder = parts.toSorted((a, b) => a.createdAt - b.createdAt);
    const files = inOrder.map((part) => this.#layout.fileOf(part));
    return this.#write({ ...inOrder[inOrder.length - 1], ...sizeOf(parts) }, `FROM ${postsIn(files)}`, files);
  }

  slice(part: ArchivePart, firstRow: number, rows: number): Promise<ArchivePart> {
    const files = [this.#layout.fileOf(part)];
    const range = `file_row_number >= ${firstRow} AND file_row_number < ${firstRow + rows}`;
    return this.#write(part, `FROM ${postsIn(files)} WHERE ${range}`, files);
  }

  async retag(part: ArchivePart, { tagVersion, rows, keeps, gains }: Retagging): Promise<ArchivePart> {
    const files = [this.#layout.fileOf(part)];
    const sql = `SELECT DISTINCT unnest(tags) AS id FROM ${postsIn(files)}`;
    const lost = (await this.#engine.rows<{ id: string }>({ sql, files }))
      .map(({ id }) => id)
      .filter((id) => !keeps(id));
    const origin = { ...part, tagVersion };
    if (lost.length === 0 && gains.length === 0 && rows === part.rows) {
      return this.#create(origin, (file) => linkOrCopy(files[0], file));
    }
    // Few rows differ in what they gain, so each row names its list by number.
    const lists = new Map([['[]', 1]]);
    const choices = new Uint32Array(rows).fill(1);
    for (const { row, tags } of gains) {
      const list = JSON.stringify(tags);
      if (!lists.has(list)) lists.set(list, lists.size + 1);
      choices[row] = lists.get(list) as number;
    }
    const gained = `from_json(${literal(`[${[...lists.keys()]}]`)}, '[["VARCHAR"]]')[choice]`;
    const kept =
      lost.length > 0 ? `list_filter(tags, lambda tag: tag NOT IN (${lost.map(literal).join(', ')}))` : 'tags';
    const select = `SELECT posts.* REPLACE (list_concat(${kept}, ${gained}) AS tags)
      FROM (FROM ${postsIn(files)} WHERE file_row_number < ${rows}) posts
      POSITIONAL JOIN (SELECT unnest(string_split('${choices}', ','))::INTEGER AS choice)`;
    return this.#write(origin, select, files);
  }

  async erase(part: ArchivePart, erasure: Erasure): Promise<ArchivePart[]> {
    const files = [this.#layout.fileOf(part)];
    const select =
      erasure.of === 'xText'
        ? `SELECT * REPLACE (if(${conditionOf(erasure)}, NULL, text) AS text) FROM ${postsIn(files)}`
        : `FROM ${postsIn(files)} WHERE NOT (${conditionOf(erasure)})`;
    const rest = await this.#write(part, select, files);
    if (rest.rows > 0) return [rest];
    await this.discard([rest]);
    return [];
  }

  affectedBy(part: ArchivePart, erasure: Erasure): Promise<Array<Pick<ArchivedPost, 'time' | 'tags'>>> {
    const files = [this.#layout.fileOf(part)];
    const sql = `SELECT epoch_ms(time) AS time, tags FROM ${postsIn(files)} WHERE ${conditionOf(erasure)}`;
    return this.#engine.rows({ sql, files });
  }

  async oldestXText(part: ArchivePart): Promise<number> {
    const files = [this.#layout.fileOf(part)];
    const sql = `SELECT epoch_ms(min(time)) AS time FROM ${postsIn(files)} WHERE ${HAS_X_TEXT}`;
    const [{ time }] = await this.#engine.rows<{ time: number | null }>({ sql, files });
    return time ?? Infinity;
  }

  scan(part: ArchivePart): AsyncIterable<ScannedPost[]> {
    const files = [this.#layout.fileOf(part)];
    return scanPart(this.#engine, { sql: `${postsIn(files)} WHERE true`, files }, part.rows);
  }

  async discard(parts: readonly ArchivePart[]): Promise<void> {
    for (const part of parts) await remove(this.#layout.fileOf(part));
  }

  tidy(): Promise<void> {
    return this.#sweeper.tidy();
  }

  close(): Promise<void> {
    return this.#engine.close();
  }

  #write(origin: Origin, select: string, files: readonly string[]): Promise<ArchivePart> {
    return this.#create(origin, (file) => this.#engine.run({ sql: copyToParquet(select, file), files }));
  }

  /** The part is durable when this returns, so the store may list it. */
  async #create(
    { stream, tagVersion, createdAt, rows, bytes }: Origin,
    fill: (file: string) => Promise<void>,
  ): Promise<ArchivePart> {
    const name = `${await this.#prefix()}${uniqueName()}`;
    const file = this.#layout.fileOf({ stream, name });
    const isNewFolder = (await mkdir(dirname(file), { recursive: true })) !== undefined;
    try {
      await fill(file);
      await sync(file, 'r+');
      const { root, parts } = this.#layout;
      const folders = isNewFolder ? [dirname(file), parts, root, dirname(root)] : [dirname(file)];
      if (process.platform !== 'win32') for (const folder of folders) await sync(folder, 'r');
      const [extent] = await this.#engine.rows<Pick<ArchivePart, 'rows' | 'firstTime' | 'lastTime'>>({
        sql: `SELECT count(*) AS rows, epoch_ms(min(time)) AS firstTime, epoch_ms(max(time)) AS lastTime
              FROM ${postsIn([file])}`,
      });
      return { name, stream, ...extent, bytes: Math.ceil((bytes * extent.rows) / rows), tagVersion, createdAt };
    } catch (error) {
      await remove(file);
      throw error;
    }
  }

  /** Marks a file as this store's. An emptied store gets a new mark, so it never takes the old archive for waste. */
  async #prefix(): Promise<string> {
    return `${await this.#identity.update('id', (id) => (id ? undefined : crypto.randomUUID().slice(0, 8)))}-`;
  }
}

import {
  type Chunk,
  type ChunkSwap,
  type LooseSheet,
  PACK_KEY,
  type Reference,
  type Timeline,
  type WindowChanges,
  type WindowStore,
} from '../../core/ports/windows.ts';
import type { Database } from './database.ts';
import { SqliteDocuments } from './sqlite-documents.ts';

const IN_TIMELINE = 'series = ? AND stream = ? AND step = ?';
const ROWS_PER_INSERT = 50;

/** One statement takes many rows, since each call into the driver costs more than a row. */
function insertRows(db: Database, sql: (values: string) => string, rows: Array<Array<string | number>>): void {
  if (rows.length === 0) return;
  const one = `(${rows[0].map(() => '?')})`;
  const [many, single] = [sql(Array(ROWS_PER_INSERT).fill(one).join()), sql(one)];
  let at = 0;
  for (; at + ROWS_PER_INSERT <= rows.length; at += ROWS_PER_INSERT)
    db.run(many, ...rows.slice(at, at + ROWS_PER_INSERT).flat());
  for (; at < rows.length; at++) db.run(single, ...rows[at]);
}

function writeChunks(
  db: Database,
  stream: string,
  timelines: Array<Omit<Timeline, 'stream'> & { chunks: readonly Chunk[] }>,
): void {
  const rows = timelines.flatMap(({ series, step, chunks }) =>
    chunks.map(({ block, data }) => [series, stream, step, block, data]),
  );
  insertRows(db, (values) => `INSERT INTO chunks VALUES ${values}`, rows);
}

function changeReferences(db: Database, stream: string, references: readonly Reference[]): void {
  const gains = references.flatMap(([key, change, body]) => (change > 0 && body ? [[stream, key, change, body]] : []));
  insertRows(
    db,
    (values) => `INSERT INTO samples VALUES ${values} ON CONFLICT DO UPDATE SET uses = uses + excluded.uses`,
    gains,
  );
  const others = references.filter(([, change, body]) => !(change > 0 && body));
  if (others.length === 0) return;
  for (const change of new Set(others.map((reference) => reference[1]))) {
    const keys = JSON.stringify(others.filter((reference) => reference[1] === change).map(([key]) => key));
    const chosen = 'stream = ?2 AND key IN (SELECT value FROM json_each(?3))';
    db.run(`DELETE FROM samples WHERE uses + ?1 <= 0 AND ${chosen}`, change, stream, keys);
    db.run(`UPDATE samples SET uses = uses + ?1 WHERE ${chosen}`, change, stream, keys);
  }
}

function writeSheets(db: Database, stream: string, sheets: readonly LooseSheet[]): void {
  insertRows(
    db,
    (values) => `REPLACE INTO loose VALUES ${values}`,
    sheets.map(({ key, dueAt }) => [stream, key, dueAt]),
  );
}

/** Call it inside a transaction. */
export function writeWindows(db: Database, stream: string, { timelines, references, sheets }: WindowChanges): void {
  const series = [...new Set(timelines.map((timeline) => timeline.series))];
  insertRows(
    db,
    (values) => `INSERT OR IGNORE INTO series VALUES ${values}`,
    series.map((number) => [stream, number]),
  );
  writeChunks(db, stream, timelines);
  changeReferences(db, stream, references);
  writeSheets(db, stream, sheets);
}

export class SqliteWindows extends SqliteDocuments implements WindowStore {
  async readChunks({ series, stream, step }: Timeline, first: number, last: number, limit = -1): Promise<Chunk[]> {
    const sql = `SELECT block, data FROM chunks WHERE ${IN_TIMELINE} AND block BETWEEN ? AND ? ORDER BY block LIMIT ?`;
    const rows = this.db.rows<[number, string]>(sql, series, stream, step, first, last, limit);
    return rows.map(([block, data]) => ({ block, data }));
  }

  async swapChunks({ series, stream, step }: Timeline, { remove, add, references }: ChunkSwap): Promise<boolean> {
    // A lost swap is made again, so it need not wait for the disk.
    return this.db.lazyTransaction(() => {
      const sql = `SELECT data, rowid FROM chunks WHERE ${IN_TIMELINE} AND block BETWEEN ? AND ?`;
      const blocks = [remove[0].block, remove[remove.length - 1].block];
      const stored = new Map(this.db.rows<[string, number]>(sql, series, stream, step, ...blocks));
      const rowIds = remove.map(({ data }) => stored.get(data));
      if (rowIds.includes(undefined)) return false;
      this.db.run('DELETE FROM chunks WHERE rowid IN (SELECT value FROM json_each(?))', JSON.stringify(rowIds));
      writeChunks(this.db, stream, [{ series, step, chunks: add }]);
      changeReferences(this.db, stream, references);
      return true;
    });
  }

  async sampleBodies(stream: string, keys: readonly string[]): Promise<Array<string | undefined>> {
    const sql = 'SELECT key, body FROM samples WHERE stream = ? AND key IN (SELECT value FROM json_each(?))';
    const bodies = new Map(this.db.rows<[string, string]>(sql, stream, JSON.stringify(keys)));
    return keys.map((key) => bodies.get(key));
  }

  async packs(stream: string): Promise<string[]> {
    const sql = 'SELECT key FROM samples WHERE stream = ?1 AND key BETWEEN ?2 AND ?2 || char(127)';
    return this.db.rows<[string]>(sql, stream, PACK_KEY).map(([key]) => key.slice(PACK_KEY.length));
  }

  async seriesIn(stream: string): Promise<number[]> {
    return this.db.rows<[number]>('SELECT series FROM series WHERE stream = ?', stream).flat();
  }

  async forgetSeries(stream: string, series: number): Promise<void> {
    const where = 'WHERE stream = ?1 AND series = ?2';
    this.db.run(`DELETE FROM series ${where} AND NOT EXISTS (SELECT 1 FROM chunks ${where})`, stream, series);
  }

  async markSheets(stream: string, sheets: readonly LooseSheet[]): Promise<void> {
    this.db.transaction(() => writeSheets(this.db, stream, sheets));
  }

  async dueSheets(stream: string, now: number, limit: number): Promise<LooseSheet[]> {
    const sql = 'SELECT sheet, due_at FROM loose WHERE stream = ? AND due_at <= ? LIMIT ?';
    return this.db.rows<[string, number]>(sql, stream, now, limit).map(([key, dueAt]) => ({ key, dueAt }));
  }

  async unmarkSheet(stream: string, { key, dueAt }: LooseSheet): Promise<void> {
    this.db.lazyTransaction(() =>
      this.db.run('DELETE FROM loose WHERE stream = ? AND sheet = ? AND due_at = ?', stream, key, dueAt),
    );
  }
}

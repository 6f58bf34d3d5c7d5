import type {
  ArchivePart,
  ArchiveSwap,
  Chunk,
  Commit,
  DeadLetter,
  Hint,
  OutboxBatch,
  Store,
  Timeline,
} from '../../core/ports/store.ts';
import { SETTINGS_COLLECTION, SETTINGS_KEY } from '../../core/settings/settings.ts';
import type { StreamKind, StreamRecord } from '../../core/streams/stream.ts';
import { Database } from './database.ts';
import { STORE_MIGRATIONS } from './schema.ts';
import { SqliteDocuments } from './sqlite-documents.ts';
import { writeCommit, writeNewStream, writeSwap } from './sqlite-writes.ts';

type StreamRow = [string, StreamKind, number, number, number, number | null, number | null, number | null];

const IN_TIMELINE = 'series = ? AND stream = ? AND step = ?';
const IN_LIST = 'stream = ? AND id_json IN (SELECT value FROM json_each(?))';

export class SqliteStore extends SqliteDocuments implements Store {
  constructor(path: string, { durable } = { durable: true }) {
    super(new Database(path, { migrations: STORE_MIGRATIONS, durable }));
  }

  async commit(commit: Commit): Promise<boolean> {
    if (this.#settingsRevision() !== commit.settingsRevision) return false;
    if (!this.db.transaction(() => writeCommit(this.db, commit))) return false;
    for (const { windows } of commit.streams) this.hints.tell(windows.hint);
    return true;
  }

  async offsets(): Promise<Map<number, number>> {
    return new Map(this.db.rows<[number, number]>('SELECT part, next_offset FROM offsets'));
  }

  async seenFingerprints(stream: string, partition: number): Promise<Buffer[]> {
    const sql = 'SELECT fingerprints FROM seen WHERE stream = ? AND part = ? ORDER BY ids_so_far';
    return this.db.rows<[Buffer]>(sql, stream, partition).map(([fingerprints]) => fingerprints);
  }

  async deadLetters(): Promise<DeadLetter[]> {
    return this.#records('SELECT record FROM dead_letters ORDER BY rowid DESC');
  }

  async readChunks({ series, stream, step }: Timeline, first: number, last: number, limit = -1): Promise<Chunk[]> {
    const sql = `SELECT block, data FROM chunks WHERE ${IN_TIMELINE} AND block BETWEEN ? AND ? ORDER BY block LIMIT ?`;
    const rows = this.db.rows<[number, string]>(sql, series, stream, step, first, last, limit);
    return rows.map(([block, data]) => ({ block, data }));
  }

  async replaceChunks({ series, stream, step }: Timeline, old: Chunk[], merged: Chunk): Promise<boolean> {
    // A lost merge changes no result, so it need not wait for the disk.
    return this.db.lazyTransaction(() => {
      const sql = `SELECT data, rowid FROM chunks WHERE ${IN_TIMELINE} AND block = ?`;
      const stored = new Map(this.db.rows<[string, number]>(sql, series, stream, step, merged.block));
      const rowIds = old.map(({ data }) => stored.get(data));
      if (rowIds.includes(undefined)) return false;
      this.db.run('DELETE FROM chunks WHERE rowid IN (SELECT value FROM json_each(?))', JSON.stringify(rowIds));
      return this.db.run('INSERT INTO chunks VALUES (?, ?, ?, ?, ?)', series, stream, step, merged.block, merged.data);
    });
  }

  async dropBlocksBefore({ series, stream, step }: Timeline, block: number): Promise<void> {
    this.db.run(`DELETE FROM chunks WHERE ${IN_TIMELINE} AND block < ?`, series, stream, step, block);
  }

  async dropSeries(series: number): Promise<void> {
    this.db.run('DELETE FROM chunks WHERE series = ?', series);
  }

  async streams(): Promise<StreamRecord[]> {
    return this.db.rows<StreamRow>('SELECT * FROM streams ORDER BY created_at, name').map(toStreamRecord);
  }

  async stream(name: string): Promise<StreamRecord | undefined> {
    const row = this.db.row<StreamRow>('SELECT * FROM streams WHERE name = ?', name);
    return row && toStreamRecord(row);
  }

  async createStream(name: string, kind: StreamKind): Promise<void> {
    if (writeNewStream(this.db, name, kind)) this.hints.tell({ type: 'streams' });
  }

  async deleteStream(name: string, settingsJson: string, revision: string | undefined): Promise<boolean> {
    const deleted = this.db.transaction(() => {
      if (!this.writeDocument(SETTINGS_COLLECTION, SETTINGS_KEY, settingsJson, revision)) return false;
      this.db.run(
        'DELETE FROM chunks WHERE rowid IN (SELECT rowid FROM chunks INDEXED BY chunks_by_block WHERE stream = ?)',
        name,
      );
      for (const table of ['seen', 'outbox', 'parts', 'deletions']) {
        this.db.run(`DELETE FROM ${table} WHERE stream = ?`, name);
      }
      return this.db.run('DELETE FROM streams WHERE name = ?', name);
    });
    if (!deleted) return false;
    this.hints.tell({ type: 'streams', deleted: name });
    this.db.shrink();
    return true;
  }

  async outbox(): Promise<OutboxBatch[]> {
    return this.#records('SELECT record FROM outbox ORDER BY rowid');
  }

  async outboxLines(id: string): Promise<Buffer | undefined> {
    return this.db.row<[Buffer]>('SELECT lines FROM outbox WHERE id = ?', id)?.[0];
  }

  async parts(): Promise<ArchivePart[]> {
    return this.#records('SELECT record FROM parts');
  }

  async swapArchive(swap: ArchiveSwap): Promise<boolean> {
    if (!this.holds(swap.lease)) return false;
    if (swap.settingsRevision !== undefined && swap.settingsRevision !== this.#settingsRevision()) return false;
    if (!this.db.transaction(() => writeSwap(this.db, swap))) return false;
    if (swap.windows) this.hints.tell(swap.windows.hint);
    return true;
  }

  async addDeletions(stream: string, ids: readonly string[]): Promise<void> {
    const sql = 'INSERT OR IGNORE INTO deletions SELECT ?, value, ? FROM json_each(?)';
    this.db.run(sql, stream, Date.now(), toIdList(ids));
  }

  async deletions(stream: string, limit: number): Promise<Array<{ id: string; addedAt: number }>> {
    const sql = 'SELECT id_json, added_at FROM deletions WHERE stream = ? ORDER BY added_at, id_json LIMIT ?';
    return this.db.rows<[string, number]>(sql, stream, limit).map(([id, addedAt]) => ({ id: JSON.parse(id), addedAt }));
  }

  async deletedAmong(stream: string, ids: readonly string[]): Promise<Set<string>> {
    if (!this.db.row('SELECT 1 FROM deletions WHERE stream = ?', stream)) return new Set();
    return new Set(this.#records<string>(`SELECT id_json FROM deletions WHERE ${IN_LIST}`, stream, toIdList(ids)));
  }

  async removeDeletions(stream: string, ids: readonly string[]): Promise<void> {
    this.db.run(`DELETE FROM deletions WHERE ${IN_LIST}`, stream, toIdList(ids));
  }

  subscribe(listener: (hint: Hint) => void): () => void {
    return this.hints.add(listener);
  }

  async ping(): Promise<void> {
    this.db.row('SELECT count(*) FROM offsets');
  }

  async close(): Promise<void> {
    this.db.close();
  }

  #settingsRevision(): string | undefined {
    return this.revisionOf(SETTINGS_COLLECTION, SETTINGS_KEY);
  }

  #records<T>(sql: string, ...values: string[]): T[] {
    return this.db.rows<[string]>(sql, ...values).map(([json]) => JSON.parse(json));
  }
}

function toIdList(ids: readonly string[]): string {
  return JSON.stringify(ids.map((id) => JSON.stringify(id)));
}

function toStreamRecord([name, kind, createdAt, posts, duplicates, first, last, advanced]: StreamRow): StreamRecord {
  const times = { firstTime: first ?? undefined, lastTime: last ?? undefined, advancedAt: advanced ?? undefined };
  return { name, kind, createdAt, posts, duplicates, ...times };
}

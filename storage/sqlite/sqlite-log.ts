import { setImmediate as nextTurn } from 'node:timers/promises';
import { Wakeup } from '../../core/async/wakeup.ts';
import { TagpulseError } from '../../core/base/errors.ts';
import type { LogBatch, LogReader, LogRecord, PostLog } from '../../core/ports/log.ts';
import { packRecords, RECORD_FORMAT } from '../../core/posts/log-records.ts';
import type { Post } from '../../core/posts/post.ts';
import { Database } from './database.ts';

const MIGRATIONS = [
  `CREATE TABLE records (position INTEGER PRIMARY KEY, stream TEXT NOT NULL, appended_at INTEGER NOT NULL, value BLOB NOT NULL);
   CREATE TABLE head (next_position INTEGER NOT NULL);
   INSERT INTO head VALUES (0)`,
];

const BACKLOG_BYTES = 64 * 1024 * 1024;
const BACKLOG_WAIT_MS = 20_000;
const RECORDS_PER_READ = 8;

/** One partition. A record stays until it is counted; when too many wait, appends wait too. */
export class SqliteLog implements PostLog {
  readonly partitions = 1;
  readonly #db: Database;
  readonly #backlogLimit: number;
  readonly #appended = new Wakeup();
  readonly #released = new Wakeup();
  #end: number;
  #backlog: number;

  constructor(path: string, backlogLimit = BACKLOG_BYTES) {
    this.#db = new Database(path, { migrations: MIGRATIONS, durable: true });
    this.#backlogLimit = backlogLimit;
    [this.#end] = this.#db.row<[number]>('SELECT next_position FROM head') as [number];
    this.#backlog = this.#bytesBelow(this.#end);
  }

  async append(stream: string, posts: readonly Post[]): Promise<void> {
    // Writing is synchronous, so a producer in a loop would otherwise starve everything else.
    await nextTurn();
    const deadline = Date.now() + BACKLOG_WAIT_MS;
    while (this.#backlog > this.#backlogLimit) {
      if (Date.now() > deadline) throw new TagpulseError('unavailable', 'Too many posts are waiting to be counted');
      await this.#released.wait(1000);
    }
    const records = packRecords(posts, 1);
    if (records.length === 0) return;
    const now = Date.now();
    this.#db.transaction(() => {
      for (const [index, { value }] of records.entries()) {
        this.#db.run('INSERT INTO records VALUES (?, ?, ?, ?)', this.#end + index, stream, now, value);
      }
      this.#db.run('UPDATE head SET next_position = ?', this.#end + records.length);
    });
    this.#end += records.length;
    for (const { value } of records) this.#backlog += value.length;
    this.#appended.wakeAll();
  }

  async ends(): Promise<number[]> {
    return [this.#end];
  }

  async read(resumeAt: (partition: number) => Promise<number>): Promise<LogReader> {
    let position: number | undefined;
    let problem: string | undefined;
    const next = async (waitMs: number): Promise<LogBatch | undefined> => {
      position ??= await resumeAt(0);
      const from = position;
      if (from > this.#end) problem = 'the log is older than the store: restore both from one backup';
      if (from >= this.#end && waitMs > 0) await this.#appended.wait(waitMs);
      if (position !== from || from >= this.#end) return undefined;
      const records = this.#recordsFrom(from);
      if (records[0]?.offset !== from)
        problem = 'the store is older than the log: some counted posts are missing from it';
      position = records.length > 0 ? records[records.length - 1].offset + 1 : this.#end;
      return { partition: 0, from, to: position, records };
    };
    return {
      next,
      rewind: () => {
        position = undefined;
      },
      problem: () => problem,
      close: async () => this.#appended.wakeAll(),
    };
  }

  async release(offsets: ReadonlyMap<number, number>): Promise<void> {
    const counted = offsets.get(0) ?? 0;
    const bytes = this.#bytesBelow(counted);
    if (bytes === 0) return;
    this.#db.lazyTransaction(() => this.#db.run('DELETE FROM records WHERE position < ?', counted));
    this.#backlog -= bytes;
    this.#released.wakeAll();
  }

  async ping(): Promise<void> {
    this.#db.row('SELECT 1 FROM head');
  }

  async close(): Promise<void> {
    this.#db.close();
  }

  #bytesBelow(position: number): number {
    return (
      this.#db.row<[number]>('SELECT total(length(value)) FROM records WHERE position < ?', position) as [number]
    )[0];
  }

  #recordsFrom(position: number): LogRecord[] {
    const sql = `SELECT * FROM records WHERE position >= ? ORDER BY position LIMIT ${RECORDS_PER_READ}`;
    return this.#db
      .rows<[number, string, number, Buffer]>(sql, position)
      .map(([offset, stream, appendedAt, value]) => ({ offset, stream, format: RECORD_FORMAT, appendedAt, value }));
  }
}

import { LIMITS } from '../../core/base/limits.ts';
import type { ArchiveSwap, Commit, StreamCommit, WindowChanges } from '../../core/ports/store.ts';
import type { StreamKind } from '../../core/streams/stream.ts';
import type { Database } from './database.ts';

// The statements of the multi-row writes. Each runs inside a transaction that false rolls back.

const CHUNK_COLUMNS = 5;
const CHUNKS_PER_INSERT = 50;
const INSERT_CHUNK = 'INSERT INTO chunks VALUES (?, ?, ?, ?, ?)';
const INSERT_CHUNKS = INSERT_CHUNK + ', (?, ?, ?, ?, ?)'.repeat(CHUNKS_PER_INSERT - 1);

export function writeCommit(db: Database, commit: Commit): boolean {
  for (const { partition, from, to } of commit.offsets) {
    const stored = db.row<[number]>('SELECT next_offset FROM offsets WHERE part = ?', partition)?.[0] ?? 0;
    if (stored !== from) return false; // offset check
    db.run('REPLACE INTO offsets VALUES (?, ?)', partition, to);
  }
  for (const change of commit.streams) writeStream(db, change, commit.seenLimit);
  for (const letter of commit.deadLetters) db.run('INSERT INTO dead_letters VALUES (?)', JSON.stringify(letter));
  if (commit.deadLetters.length > 0) {
    db.run('DELETE FROM dead_letters WHERE rowid <= (SELECT max(rowid) FROM dead_letters) - ?', LIMITS.deadLetters);
  }
  return true;
}

export function writeSwap(
  db: Database,
  { stream, removeBatches, removeParts, addParts, windows }: ArchiveSwap,
): boolean {
  if (!db.row('SELECT 1 FROM streams WHERE name = ?', stream)) return false;
  if (!removeBatches.every((id) => db.run('DELETE FROM outbox WHERE id = ?', id) === 1)) return false;
  if (!removeParts.every((name) => db.run('DELETE FROM parts WHERE name = ?', name) === 1)) return false;
  for (const part of addParts) db.run('REPLACE INTO parts VALUES (?, ?, ?)', part.name, stream, JSON.stringify(part));
  if (windows) writeWindows(db, stream, windows);
  return true;
}

export function writeNewStream(db: Database, name: string, kind: StreamKind): boolean {
  return db.run('INSERT OR IGNORE INTO streams (name, kind, created_at) VALUES (?, ?, ?)', name, kind, Date.now()) > 0;
}

function writeStream(db: Database, change: StreamCommit, seenLimit: number): void {
  const { stream, outbox } = change;
  writeNewStream(db, stream, 'live');
  db.run(
    `UPDATE streams SET posts = posts + ?1, duplicates = duplicates + ?2,
       first_time = coalesce(min(first_time, ?3), first_time, ?3),
       advanced_at = iif(?4 >= coalesce(last_time, ?4), ?5, advanced_at),
       last_time = coalesce(max(last_time, ?4), last_time, ?4)
     WHERE name = ?6`,
    ...[change.posts, change.duplicates, change.firstTime ?? null, change.lastTime ?? null, Date.now(), stream],
  );
  writeWindows(db, stream, change.windows);
  for (const { partition, fingerprints } of change.seen) writeSeen(db, stream, partition, fingerprints, seenLimit);
  if (outbox) {
    db.run(
      'INSERT INTO outbox VALUES (?, ?, ?, ?)',
      outbox.batch.id,
      stream,
      JSON.stringify(outbox.batch),
      outbox.lines,
    );
  }
}

function writeSeen(db: Database, stream: string, partition: number, fingerprints: Buffer, limit: number): void {
  const where = 'stream = ? AND part = ?';
  const [held = 0, small = null] =
    db.row<[number, Buffer | null]>(
      `SELECT ids_so_far, iif(length(fingerprints) < 2048, fingerprints, NULL) FROM seen WHERE ${where} ORDER BY 1 DESC LIMIT 1`,
      ...[stream, partition],
    ) ?? [];
  // A slow stream's few ids join the row before, so that a restart does not read millions of rows.
  if (small) db.run(`DELETE FROM seen WHERE ${where} AND ids_so_far = ?`, stream, partition, held);
  const total = held + fingerprints.length / 8;
  const joined = small ? Buffer.concat([small, fingerprints]) : fingerprints;
  db.run('INSERT INTO seen VALUES (?, ?, ?, ?)', stream, partition, total, joined);
  db.run(`DELETE FROM seen WHERE ${where} AND ids_so_far <= ?`, stream, partition, total - limit);
}

function writeWindows(db: Database, stream: string, { timelines }: WindowChanges): void {
  let values: Array<string | number> = [];
  for (const { series, step, chunks } of timelines) {
    for (const { block, data } of chunks) {
      values.push(series, stream, step, block, data);
      if (values.length < CHUNKS_PER_INSERT * CHUNK_COLUMNS) continue;
      db.run(INSERT_CHUNKS, ...values);
      values = [];
    }
  }
  for (let at = 0; at < values.length; at += CHUNK_COLUMNS)
    db.run(INSERT_CHUNK, ...values.slice(at, at + CHUNK_COLUMNS));
}

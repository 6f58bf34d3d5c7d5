import { LIMITS } from '../../core/base/limits.ts';
import type { CatalogChange } from '../../core/ports/catalog.ts';
import type { Commit, StreamCommit } from '../../core/ports/store.ts';
import { isStrayTime } from '../../core/posts/post.ts';
import type { StreamKind } from '../../core/streams/stream.ts';
import { storedMoves } from '../stored-offsets.ts';
import type { Database } from './database.ts';
import { writeWindows } from './sqlite-windows.ts';

// The statements of the multi-row writes. Each runs inside a transaction that false rolls back.

export function moveOffsets(db: Database, offsets: Commit['offsets']): boolean {
  for (const { key, from, to } of storedMoves(offsets)) {
    const stored = db.row<[number]>('SELECT next_offset FROM offsets WHERE part = ?', key)?.[0] ?? 0;
    if (stored !== from) return false; // offset check
    db.run('REPLACE INTO offsets VALUES (?, ?)', key, to);
  }
  return true;
}

export function writeCommit(db: Database, commit: Commit): boolean {
  for (const change of commit.streams) writeStream(db, change, commit.seenLimit);
  for (const letter of commit.deadLetters) db.run('INSERT INTO dead_letters VALUES (?)', JSON.stringify(letter));
  if (commit.deadLetters.length > 0) {
    db.run('DELETE FROM dead_letters WHERE rowid <= (SELECT max(rowid) FROM dead_letters) - ?', LIMITS.deadLetters);
  }
  return true;
}

export function writeCatalogChange(db: Database, change: CatalogChange): boolean {
  const { stream, removeBatches = [], removeSegments = [], addSegments = [], windows } = change;
  if (!db.row('SELECT 1 FROM streams WHERE name = ?', stream)) return false;
  if (!removeBatches.every((id) => db.run('DELETE FROM pending WHERE id = ?', id) === 1)) return false;
  for (const segment of removeSegments) {
    if (db.run('DELETE FROM parts WHERE name = ? AND record = ?', segment.name, JSON.stringify(segment)) === 0)
      return false;
  }
  for (const segment of addSegments)
    db.run('REPLACE INTO parts VALUES (?, ?, ?)', segment.name, stream, JSON.stringify(segment));
  if (windows) writeWindows(db, stream, windows);
  return true;
}

export function writeNewStream(db: Database, name: string, kind: StreamKind): boolean {
  return db.run('INSERT OR IGNORE INTO streams (name, kind, created_at) VALUES (?, ?, ?)', name, kind, Date.now()) > 0;
}

function firstOf(held: number | null, time: number | undefined): number | null {
  if (held === null || time === undefined) return held ?? time ?? null;
  if (isStrayTime(held) === isStrayTime(time)) return Math.min(held, time);
  return isStrayTime(held) ? time : held;
}

function writeStream(db: Database, change: StreamCommit, seenLimit: number): void {
  const { stream, pending } = change;
  writeNewStream(db, stream, 'live');
  const [heldFirst] = db.row<[number | null]>('SELECT first_time FROM streams WHERE name = ?', stream) as [
    number | null,
  ];
  db.run(
    `UPDATE streams SET posts = posts + ?1, duplicates = duplicates + ?2,
       first_time = ?3,
       advanced_at = iif(?4 >= coalesce(last_time, ?4), ?5, advanced_at),
       last_time = coalesce(max(last_time, ?4), last_time, ?4)
     WHERE name = ?6`,
    ...[
      change.posts,
      change.duplicates,
      firstOf(heldFirst, change.firstTime),
      change.lastTime ?? null,
      Date.now(),
      stream,
    ],
  );
  writeWindows(db, stream, change.windows);
  for (const { partition, fingerprints } of change.seen) writeSeen(db, stream, partition, fingerprints, seenLimit);
  if (!pending) return;
  const { batch, note } = pending;
  db.run('INSERT INTO pending VALUES (?, ?, ?, ?)', batch.id, stream, JSON.stringify(batch), note);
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

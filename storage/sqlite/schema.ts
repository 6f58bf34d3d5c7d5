export const STORE_MIGRATIONS = [
  `CREATE TABLE offsets (part INTEGER PRIMARY KEY, next_offset INTEGER NOT NULL);
   CREATE TABLE streams (
     name TEXT PRIMARY KEY, kind TEXT NOT NULL, created_at INTEGER NOT NULL,
     posts INTEGER NOT NULL DEFAULT 0, duplicates INTEGER NOT NULL DEFAULT 0,
     first_time INTEGER, last_time INTEGER, advanced_at INTEGER
   );
   CREATE TABLE chunks (
     series INTEGER NOT NULL, stream TEXT NOT NULL, step TEXT NOT NULL, block INTEGER NOT NULL, data TEXT NOT NULL
   );
   CREATE INDEX chunks_by_block ON chunks (series, stream, step, block);
   CREATE TABLE seen (
     stream TEXT NOT NULL, part INTEGER NOT NULL, ids_so_far INTEGER NOT NULL, fingerprints BLOB NOT NULL,
     UNIQUE (stream, part, ids_so_far)
   );
   CREATE TABLE outbox (id TEXT NOT NULL UNIQUE, stream TEXT NOT NULL, record TEXT NOT NULL, lines BLOB NOT NULL);
   CREATE TABLE parts (name TEXT PRIMARY KEY, stream TEXT NOT NULL, record TEXT NOT NULL);
   CREATE TABLE deletions (stream TEXT NOT NULL, id_json TEXT NOT NULL, added_at INTEGER NOT NULL, UNIQUE (stream, id_json));
   CREATE TABLE dead_letters (record TEXT NOT NULL);
   CREATE TABLE documents (
     collection TEXT NOT NULL, key_json TEXT NOT NULL, revision TEXT NOT NULL, json TEXT NOT NULL,
     PRIMARY KEY (collection, key_json)
   )`,
  // The rows of format 1's outbox become pending batches whose note is those rows.
  `ALTER TABLE outbox RENAME TO pending;
   ALTER TABLE pending RENAME COLUMN lines TO note;
   UPDATE pending SET record = json_set(record, '$.countedAt', 0);
   CREATE TABLE samples (
     stream TEXT NOT NULL, key TEXT NOT NULL, uses INTEGER NOT NULL, body TEXT NOT NULL, PRIMARY KEY (stream, key)
   ) WITHOUT ROWID;
   CREATE TABLE series (stream TEXT NOT NULL, series INTEGER NOT NULL, PRIMARY KEY (stream, series)) WITHOUT ROWID;
   INSERT INTO series SELECT DISTINCT stream, series FROM chunks;
   CREATE TABLE loose (
     stream TEXT NOT NULL, sheet TEXT NOT NULL, due_at INTEGER NOT NULL, PRIMARY KEY (stream, sheet)
   ) WITHOUT ROWID;
   CREATE INDEX deletions_by_time ON deletions (stream, added_at)`,
];

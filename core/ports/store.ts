import type { StreamKind, StreamRecord } from '../streams/stream.ts';
import type { Step } from '../windows/steps.ts';

/** The windows of one tag's query, in one stream, at one step. */
export interface Timeline {
  stream: string;
  series: number;
  step: Step;
}

/** Changes to the windows of one block. A block's windows are the merge of all its chunks. */
export interface Chunk {
  block: number;
  /** Starts with a random id, so no two chunks are equal. */
  data: string;
}

/** For one stream, which five-second windows changed. */
export interface WindowsHint {
  type: 'windows';
  stream: string;
  /** Triples of series, block and a bit for each window. Null when there are too many to list. */
  changed: number[] | null;
  /** When the oldest of the posts reached the log. */
  acceptedAt?: number;
}

export interface WindowChanges {
  timelines: Array<{ series: number; step: Step; chunks: Chunk[] }>;
  hint: WindowsHint;
}

/** Counted posts that wait in the store until they are in a Parquet part. */
export interface OutboxBatch {
  id: string;
  stream: string;
  rows: number;
  bytes: number;
  /** `Settings.tagVersion` when the posts were matched. */
  tagVersion: number;
  model: string;
}

export interface StreamCommit {
  stream: string;
  posts: number;
  duplicates: number;
  /** The range of the posts' times, leaving out those in the far future. */
  firstTime: number | undefined;
  lastTime: number | undefined;
  windows: WindowChanges;
  /** Eight bytes for each new id. The store keeps at least the newest `Commit.seenLimit` per partition. */
  seen: Array<{ partition: number; fingerprints: Buffer }>;
  /** JSON Lines: each post's fields, then `score` and `sentiment` (absent if unscored) and `tags` (ids). */
  outbox: { batch: OutboxBatch; lines: Buffer } | undefined;
}

export interface DeadLetter {
  partition: number;
  offset: number;
  time: number;
  reason: string;
  excerpt: string;
}

export interface Commit {
  settingsRevision: string | undefined;
  offsets: Array<{ partition: number; from: number; to: number }>;
  streams: StreamCommit[];
  seenLimit: number;
  deadLetters: DeadLetter[];
}

/** One Parquet file of the archive. The store's list of parts, not the folder, says what the archive holds. */
export interface ArchivePart {
  name: string;
  stream: string;
  rows: number;
  bytes: number;
  firstTime: number;
  lastTime: number;
  tagVersion: number;
  createdAt: number;
}

export interface ArchiveSwap {
  stream: string;
  /** Refused unless this lease is still held. */
  lease: Lease;
  /** If given, refused unless the settings still have this revision. */
  settingsRevision?: string;
  /** Refused unless all of these batches and parts are still there. */
  removeBatches: string[];
  removeParts: string[];
  addParts: ArchivePart[];
  /** Backfilled windows, which must land together with the retagged parts. */
  windows?: WindowChanges;
}

export interface Lease {
  name: string;
  /** New for each time that the lease is taken. */
  token: string;
}

export interface StoredDocument {
  json: string;
  revision: string;
}

/** Hints may be lost. `missed` says that some may have been, so listeners should read the state again. */
export type Hint =
  WindowsHint | { type: 'document'; collection: string } | { type: 'streams'; deleted?: string } | { type: 'missed' };

export interface CommitStore {
  /** All or nothing. False, with nothing changed, if an offset or the settings are not as the commit expects. */
  commit(commit: Commit): Promise<boolean>;
  /** The next offset to read, by partition. A missing partition is at 0. */
  offsets(): Promise<Map<number, number>>;
  /** Oldest first. */
  seenFingerprints(stream: string, partition: number): Promise<Buffer[]>;
  /** Newest first. */
  deadLetters(): Promise<DeadLetter[]>;
}

export interface WindowStore {
  /** Up to `limit` chunks of the blocks `first` to `last`, both included, in block order. */
  readChunks(timeline: Timeline, first: number, last: number, limit?: number): Promise<Chunk[]>;
  /** Replaces chunks of one block by their merge. False, with nothing changed, if one is gone. */
  replaceChunks(timeline: Timeline, old: Chunk[], merged: Chunk): Promise<boolean>;
  dropBlocksBefore(timeline: Timeline, block: number): Promise<void>;
  /** Frees the windows of a query that is no longer tracked, in every stream. */
  dropSeries(series: number): Promise<void>;
}

export interface StreamStore {
  streams(): Promise<StreamRecord[]>;
  stream(name: string): Promise<StreamRecord | undefined>;
  /** Does nothing if the stream exists. */
  createStream(name: string, kind: StreamKind): Promise<void>;
  /** Frees all that the store has of the stream, and writes the settings, if they are still at `revision`. */
  deleteStream(name: string, settingsJson: string, revision: string | undefined): Promise<boolean>;
}

export interface ArchiveCatalog {
  /** Oldest first. */
  outbox(): Promise<OutboxBatch[]>;
  outboxLines(id: string): Promise<Buffer | undefined>;
  parts(): Promise<ArchivePart[]>;
  /** All or nothing. After an error the outcome is unknown: read `parts` before deleting any file. */
  swapArchive(swap: ArchiveSwap): Promise<boolean>;
}

/** Posts and accounts that their authors deleted (see deletions.ts), hidden from readers until they are purged. */
export interface DeletionStore {
  addDeletions(stream: string, ids: readonly string[]): Promise<void>;
  /** Oldest first, each with the time when it was added. */
  deletions(stream: string, limit: number): Promise<Array<{ id: string; addedAt: number }>>;
  deletedAmong(stream: string, ids: readonly string[]): Promise<Set<string>>;
  removeDeletions(stream: string, ids: readonly string[]): Promise<void>;
}

/** Small JSON records: settings, replays, cursors, alerts. `Collection` is the typed way to use them. */
export interface DocumentStore {
  document(collection: string, key: string): Promise<StoredDocument | undefined>;
  documentRevision(collection: string, key: string): Promise<string | undefined>;
  documents(collection: string): Promise<Map<string, StoredDocument>>;
  /** Writes only if the stored revision is `revision` (undefined: only if there is no such document). */
  putDocument(collection: string, key: string, json: string, revision: string | undefined): Promise<boolean>;
  deleteDocument(collection: string, key: string): Promise<void>;
}

export interface LeaseStore {
  /** Takes the lease if it is free or expired, or extends it if it is held with this token. */
  holdLease(lease: Lease, ttlMs: number): Promise<boolean>;
  releaseLease(lease: Lease): Promise<void>;
}

/** Every method throws `unavailable` when the store cannot be reached or written. */
export interface Store
  extends CommitStore,
    WindowStore,
    StreamStore,
    ArchiveCatalog,
    DeletionStore,
    DocumentStore,
    LeaseStore {
  /** Hears the hints of every process. Returns the function that unsubscribes. */
  subscribe(listener: (hint: Hint) => void): () => void;
  ping(): Promise<void>;
  close(): Promise<void>;
}

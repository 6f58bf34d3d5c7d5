import type { StreamKind, StreamRecord } from '../streams/stream.ts';
import type { Catalog, DeletionStore, PendingBatch } from './catalog.ts';
import type { WindowChanges, WindowStore, WindowsHint } from './windows.ts';

export interface StreamCommit {
  stream: string;
  posts: number;
  duplicates: number;
  /** The range of the posts' times, leaving out those in the far future, and stray ones if there are others. */
  firstTime: number | undefined;
  lastTime: number | undefined;
  windows: WindowChanges;
  /** Eight bytes for each new id. The store keeps at least the newest `Commit.seenLimit` per partition. */
  seen: Array<{ partition: number; fingerprints: Buffer }>;
  /** The note holds no text; see batch-note.ts. */
  pending: { batch: PendingBatch; note: Buffer } | undefined;
}

export interface DeadLetter {
  partition: number;
  offset: number;
  time: number;
  reason: string;
  excerpt: string;
}

/** A slow model's commits may end within a record. The lines say how much of the record at each offset is counted. */
export interface OffsetMove {
  partition: number;
  from: number;
  to: number;
  /** 0 if not given. */
  fromLine?: number;
  toLine?: number;
}

export interface Commit {
  settingsRevision: string | undefined;
  offsets: OffsetMove[];
  streams: StreamCommit[];
  seenLimit: number;
  deadLetters: DeadLetter[];
}

/** If the commit was refused, which of its expectations failed. Offsets are checked first. */
export type CommitResult = 'committed' | 'offsets' | 'settings';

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
  | WindowsHint
  | { type: 'document'; collection: string }
  | { type: 'streams'; deleted?: string }
  | { type: 'catalog'; stream: string }
  | { type: 'missed' };

export interface CommitStore {
  /** All or nothing. */
  commit(commit: Commit): Promise<CommitResult>;
  /** The next offset to read, by partition. A missing partition is at 0. */
  offsets(): Promise<Map<number, number>>;
  /** How many lines of the record at the partition's offset are counted already. */
  countedLines(partition: number): Promise<number>;
  /** Oldest first. */
  seenFingerprints(stream: string, partition: number): Promise<Buffer[]>;
  /** Newest first. */
  deadLetters(): Promise<DeadLetter[]>;
}

export interface StreamStore {
  streams(): Promise<StreamRecord[]>;
  stream(name: string): Promise<StreamRecord | undefined>;
  /** Does nothing if the stream exists. */
  createStream(name: string, kind: StreamKind): Promise<void>;
  /** Moves the stream's first time up to this, but not past its last. */
  advanceFirstTime(name: string, time: number): Promise<void>;
  /** About how much the store holds for it. */
  streamBytes(name: string): Promise<number>;
  /** Frees all that the store has of the stream, and writes the settings, if they are still at `revision`. */
  deleteStream(name: string, settingsJson: string, revision: string | undefined): Promise<boolean>;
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

export interface HintSource {
  /** Hears the hints of every process. Returns the function that unsubscribes. */
  subscribe(listener: (hint: Hint) => void): () => void;
}

/** Every method throws `unavailable` when the store cannot be reached or written. */
export interface Store
  extends CommitStore,
    WindowStore,
    StreamStore,
    Catalog,
    DeletionStore,
    DocumentStore,
    LeaseStore,
    HintSource {
  ping(): Promise<void>;
  close(): Promise<void>;
}

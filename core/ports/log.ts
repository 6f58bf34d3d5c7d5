import type { Post } from '../posts/post.ts';

export interface LogRecord {
  offset: number;
  /** Undefined when an outside producer named none. */
  stream: string | undefined;
  /** The record format that `append` declared; undefined on a record from an outside producer. */
  format: string | undefined;
  appendedAt: number;
  /** One JSON post a line. */
  value: Buffer;
  /** Set when the adapter could not unpack the record. */
  unreadable?: string;
}

export interface LogBatch {
  partition: number;
  /** The offset that reading went on from, and the one to go on from next. Offsets between may be missing. */
  from: number;
  to: number;
  records: LogRecord[];
}

export interface LogReader {
  /** The next records of any owned partition, or undefined if none come within the wait. */
  next(waitMs: number): Promise<LogBatch | undefined>;
  /** Drops what was read ahead, and goes on from the offsets that `resumeAt` now gives. */
  rewind(): void;
  /** Why the reader cannot read at present, if it cannot. */
  problem(): string | undefined;
  close(): Promise<void>;
}

export interface PostLog {
  readonly partitions: number;
  /** Resolves once the posts are durable; throws `unavailable` otherwise. They must have passed `toPost`. */
  append(stream: string, posts: readonly Post[]): Promise<void>;
  /** For each partition, the offset that its next record will get. */
  ends(): Promise<number[]>;
  /** Joins the processors that share the partitions. */
  read(resumeAt: (partition: number) => Promise<number>): Promise<LogReader>;
  /** Tells the log that records below these offsets are counted. */
  release(offsets: ReadonlyMap<number, number>): Promise<void>;
  ping(): Promise<void>;
  close(): Promise<void>;
}

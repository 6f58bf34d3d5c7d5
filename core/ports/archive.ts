import type { Post } from '../posts/post.ts';
import type { SqlSchema } from '../wire/sql.ts';
import type { AuthorSummary, DaySummary, FieldProfile, LanguageSummary, TopicSummary } from '../wire/summaries.ts';
import type { HashtagTrends } from '../wire/trends.ts';
import type { WireWindow } from '../wire/windows.ts';
import type { Sentiment } from './scorer.ts';
import type { ArchivePart, OutboxBatch } from './store.ts';

/** `text` is empty once it has expired. */
export interface ArchivedPost extends Post {
  score: number | null;
  sentiment: Sentiment | null;
  model: string;
  tags: string[];
}

/** What matching and sampling need. Each field is decoded when it is read, so read it once. */
export type ScannedPost = Readonly<
  Pick<ArchivedPost, 'id' | 'time' | 'text' | 'score' | 'sentiment'> &
    Pick<Post, 'author' | 'lang' | 'hashtags' | 'isRepost' | 'source'> & { textExpired: boolean }
>;

/** What to take out of a part. `xText` keeps the posts, without their text. */
export type Erasure = { of: 'ids'; ids: readonly string[] } | { of: 'posts' | 'xText'; before: number };

export interface Retagging {
  tagVersion: number;
  /** Only this many of the part's first rows are kept. */
  rows: number;
  keeps(tagId: string): boolean;
  /** Row numbers, each with the tags that it gains. */
  gains: Array<{ row: number; tags: string[] }>;
}

/** Makes parts. None is ever changed, and a new one counts only when the store lists it. */
export interface ArchiveWriter {
  /** The batches share a stream, model and tag version. `lines` are theirs, in the same order. */
  fromOutbox(batches: readonly OutboxBatch[], lines: AsyncIterable<Buffer>): Promise<ArchivePart>;
  merge(parts: readonly ArchivePart[]): Promise<ArchivePart>;
  slice(part: ArchivePart, firstRow: number, rows: number): Promise<ArchivePart>;
  retag(part: ArchivePart, retagging: Retagging): Promise<ArchivePart>;
  /** Gives no part if nothing is left. */
  erase(part: ArchivePart, erasure: Erasure): Promise<ArchivePart[]>;
  affectedBy(part: ArchivePart, erasure: Erasure): Promise<Array<Pick<ArchivedPost, 'time' | 'tags'>>>;
  /** The time of the oldest post from X that still has its text, or Infinity. */
  oldestXText(part: ArchivePart): Promise<number>;
  /** In row order. */
  scan(part: ArchivePart): AsyncIterable<ScannedPost[]>;
  /** Deletes parts that the store refused. */
  discard(parts: readonly ArchivePart[]): Promise<void>;
  /** Brings the public folders in line with the store's list, and deletes files that are no longer needed. */
  tidy(): Promise<void>;
}

export interface PostFilter {
  from?: number;
  to?: number;
  tag?: string;
  sentiment?: Sentiment;
  hashtag?: string;
  author?: string;
  topic?: string;
  lang?: string;
  ids?: readonly string[];
}

/** Some of one stream's posts. */
export interface Selection {
  parts: readonly ArchivePart[];
  deletedIds: readonly string[];
  filter: PostFilter;
  /** Ends the reading early. */
  signal: AbortSignal;
}

export interface PageRequest {
  sort: 'time' | 'score' | 'reach';
  order: 'asc' | 'desc';
  limit: number;
  after?: PagePosition;
}

/** A post's sort key, time and id. */
export type PagePosition = [number, number, string];

export interface RisingPeriod {
  since: number;
  /** The period's length over that of the range before it. */
  relativeLength: number;
}

export type WindowRow = WireWindow & { tag: string; tagId: string };

export interface ArchiveReader {
  count(selection: Selection): Promise<number>;
  page(selection: Selection, request: PageRequest): Promise<{ posts: ArchivedPost[]; next?: PagePosition }>;
  scan(selection: Selection): AsyncIterable<ScannedPost[]>;
  /** An even sample, the same each time. It is held in memory. */
  sample(selection: Selection, oneIn: number): AsyncIterable<ScannedPost[]>;
  hashtags(
    selection: Selection,
    period: RisingPeriod | undefined,
    limit: number,
  ): Promise<Omit<HashtagTrends, 'risingSince'>>;
  days(selection: Selection, timezone: string): Promise<DaySummary[]>;
  topics(selection: Selection, limit: number): Promise<TopicSummary[]>;
  authors(selection: Selection, by: 'posts' | 'followers', limit: number): Promise<AuthorSummary[]>;
  languages(selection: Selection, limit: number): Promise<LanguageSummary[]>;
  fields(selection: Selection): Promise<FieldProfile[]>;
}

/** These may be read as slowly as a client likes. */
export interface ArchiveExporter {
  posts(selection: Selection): AsyncIterable<ArchivedPost[]>;
  postsAsParquet(selection: Selection): AsyncIterable<Buffer>;
  windowsAsParquet(windows: AsyncIterable<WindowRow[]>, signal: AbortSignal): AsyncIterable<Buffer>;
}

export interface ArchiveSnapshot {
  parts: ArchivePart[];
  deletions: Array<{ stream: string; ids: string[] }>;
}

export interface SqlRunner {
  readonly schema: SqlSchema;
  /** Gives an `SqlResult` as JSON. `snapshot` is called when the query's turn comes. */
  run(sql: string, snapshot: () => Promise<ArchiveSnapshot>, signal: AbortSignal): Promise<Buffer>;
}

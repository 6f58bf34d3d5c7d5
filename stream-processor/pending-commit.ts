import { isUtf8 } from 'node:buffer';
import { newerFormatError } from '../core/base/errors.ts';
import { LIMITS } from '../core/base/limits.ts';
import type { LogRecord, PostLog } from '../core/ports/log.ts';
import type { Commit, DeadLetter, Store } from '../core/ports/store.ts';
import { forEachLine, partitionOf, RECORD_FORMAT } from '../core/posts/log-records.ts';
import { type Post, toPost } from '../core/posts/post.ts';
import { parseJsonLine } from '../core/posts/post-line.ts';
import type { SettingsSnapshot } from '../core/settings/settings.ts';
import { LIVE_STREAM, refusalOfStream } from '../core/streams/stream.ts';
import { readCanonicalLine } from './canonical-line.ts';
import type { CountingRules } from './counting-rules.ts';
import type { SeenCache } from './seen-cache.ts';
import type { SeenIds } from './seen-ids.ts';
import { StreamTally } from './stream-tally.ts';

const FULL_BYTES = 8 * 1024 * 1024;
const FULL_WINDOWS = 30_000;
const FULL_FORWARDS = 20_000;
const EXCERPT_BYTES = 300;

export interface PendingOptions {
  log: Pick<PostLog, 'partitions' | 'append'>;
  store: Store;
  seen: SeenCache;
  snapshot: SettingsSnapshot;
  rules: CountingRules;
  /** Whether the log has a backlog, so that this commit will grow to its full size. */
  catchingUp: boolean;
}

/** All that the records read since the last commit will change. */
export class PendingCommit {
  readonly startedAt = Date.now();
  readonly #options: PendingOptions;
  readonly #offsets = new Map<number, { partition: number; from: number; to: number }>();
  readonly #tallies = new Map<string, StreamTally>();
  readonly #deadLetters: DeadLetter[] = [];
  /** By stream, posts from outside producers that belong in another partition. */
  readonly #forwards = new Map<string, Post[]>();
  #forwardCount = 0;
  rejected = 0;

  constructor(options: PendingOptions) {
    this.#options = options;
  }

  get isFull(): boolean {
    let [bytes, windows] = [0, 0];
    for (const tally of this.#tallies.values()) [bytes, windows] = [bytes + tally.bytes, windows + tally.windows];
    return bytes >= FULL_BYTES || windows >= FULL_WINDOWS || this.#forwardCount >= FULL_FORWARDS;
  }

  get seenSets(): Set<SeenIds> {
    return new Set([...this.#tallies.values()].flatMap((tally) => [...tally.seen.values()]));
  }

  cover(partition: number, from: number, to: number): void {
    this.#offsets.set(partition, { partition, from: this.#offsets.get(partition)?.from ?? from, to });
  }

  async add(partition: number, record: LogRecord): Promise<void> {
    const { format, stream, value, offset, unreadable } = record;
    if (unreadable) return this.#reject(partition, record, unreadable, value);
    // Setting these aside would lose a newer release's posts, so the processor stops and says why.
    if (Number(format) > Number(RECORD_FORMAT))
      throw newerFormatError('A log record', `${format}`, Number(RECORD_FORMAT));
    if (format !== RECORD_FORMAT || stream === undefined || !isUtf8(value)) return this.#addOutside(partition, record);
    if (this.#wasDeleted(stream, partition, offset)) return;
    const tally = this.#opened(stream, partition) ?? (await this.#open(stream, partition));
    if (typeof tally === 'string') return this.#reject(partition, record, tally, value);

    tally.acceptedAt = Math.min(tally.acceptedAt, record.appendedAt);
    const seen = tally.seen.get(partition) as SeenIds;
    const latin1 = value.toString('latin1');
    forEachLine(value, (start, end) => {
      const usual = readCanonicalLine(value, latin1, start, end);
      if (usual) return void tally.count(usual, seen, value, start, end);
      const parsed = parseJsonLine(value.toString('utf8', start, end));
      const post = typeof parsed === 'string' ? parsed : toPost(parsed);
      if (typeof post === 'string') this.#reject(partition, record, post, value.subarray(start, end));
      else if (isCanonical(parsed, post) && value[end - 1] === 0x7d) tally.count(post, seen, value, start, end);
      else countEncoded(tally, post, seen);
    });
  }

  /** Forwarded posts must be durable before the offset moves past the records that held them. */
  async forward(): Promise<void> {
    for (const [stream, posts] of this.#forwards) await this.#options.log.append(stream, posts);
  }

  toCommit(): Commit {
    return {
      settingsRevision: this.#options.snapshot.revision,
      offsets: [...this.#offsets.values()],
      streams: [...this.#tallies.values()].map((tally) => tally.toCommit()),
      seenLimit: this.#options.seen.limit,
      deadLetters: this.#deadLetters,
    };
  }

  /** Outside producers know neither our partitions nor our canonical form. Defaults must not change on a re-read. */
  async #addOutside(partition: number, record: LogRecord): Promise<void> {
    const { value, offset, appendedAt } = record;
    const posts: Array<[stream: string, post: Post]> = [];
    // A record may also be a single post printed over several lines.
    const isOnePost = value[0] === 0x7b && value[1] <= 0x0d && typeof parseJsonLine(value.toString()) === 'object';
    const read = (start: number, end: number, line: number): void => {
      const parsed = parseJsonLine(value.toString('utf8', start, end));
      if (parsed === undefined) return;
      const defaults = { id: (): string => `kafka-${partition}-${offset}-${line}`, time: (): number => appendedAt };
      const post = typeof parsed === 'string' ? parsed : toPost(parsed, defaults);
      const named = (parsed as { stream?: unknown }).stream;
      if (typeof post === 'string') this.#reject(partition, record, post, value.subarray(start, end));
      else posts.push([typeof named === 'string' ? named : (record.stream ?? LIVE_STREAM), post]);
    };
    if (isOnePost) read(0, value.length, 1);
    else forEachLine(value, read);

    for (const [stream, post] of posts) {
      if (this.#wasDeleted(stream, partition, offset)) continue;
      const tally = this.#opened(stream, partition) ?? (await this.#open(stream, partition));
      if (typeof tally === 'string') {
        this.#reject(partition, record, tally, Buffer.from(JSON.stringify(post)));
      } else if (partitionOf(post.id, this.#options.log.partitions) === partition) {
        countEncoded(tally, post, tally.seen.get(partition) as SeenIds);
      } else {
        if (!this.#forwards.has(stream)) this.#forwards.set(stream, []);
        this.#forwards.get(stream)?.push(post);
        this.#forwardCount++;
      }
    }
  }

  #opened(stream: string, partition: number): StreamTally | undefined {
    const tally = this.#tallies.get(stream);
    return tally?.seen.has(partition) ? tally : undefined;
  }

  /** The stream's tally, ready for this partition, or the reason why there can be no such stream. */
  async #open(stream: string, partition: number): Promise<StreamTally | string> {
    const { store, rules, seen, catchingUp } = this.#options;
    let tally = this.#tallies.get(stream);
    if (!tally) {
      // A stream whose ids are loaded exists, which saves a round trip behind the commit in flight.
      const refusal = seen.has(stream, partition) ? undefined : await refusalOfStream(store, stream);
      if (refusal) return refusal.message;
      tally = new StreamTally(stream, rules, catchingUp && this.#tallies.size === 0 ? FULL_BYTES * 1.25 : 0);
      this.#tallies.set(stream, tally);
    }
    tally.seen.set(partition, await seen.get(stream, partition));
    return tally;
  }

  #wasDeleted(stream: string, partition: number, offset: number): boolean {
    return this.#options.snapshot.settings.deletedStreams.some(
      ({ name, ends }) => name === stream && offset < ends[partition],
    );
  }

  #reject(partition: number, { offset }: LogRecord, reason: string, bytes: Buffer): void {
    this.rejected++;
    if (this.#deadLetters.length === LIMITS.deadLetters) this.#deadLetters.shift();
    this.#deadLetters.push({
      partition,
      offset,
      time: Date.now(),
      reason,
      excerpt: bytes.toString('utf8', 0, EXCERPT_BYTES),
    });
  }
}

function isCanonical(parsed: unknown, post: Post): boolean {
  const { id, time, text } = parsed as Post;
  return id === post.id && time === post.time && text === post.text;
}

function countEncoded(tally: StreamTally, post: Post, seen: SeenIds): void {
  const json = Buffer.from(JSON.stringify(post));
  tally.count(post, seen, json, 0, json.length);
}

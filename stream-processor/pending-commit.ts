import { newerFormatError } from '../core/base/errors.ts';
import { LIMITS } from '../core/base/limits.ts';
import type { LogRecord, PostLog } from '../core/ports/log.ts';
import type { Commit, DeadLetter, StreamStore } from '../core/ports/store.ts';
import { partitionOf, RECORD_FORMAT } from '../core/posts/log-records.ts';
import type { Post } from '../core/posts/post.ts';
import type { SettingsSnapshot } from '../core/settings/settings.ts';
import { refusalOfStream } from '../core/streams/stream.ts';
import { BatchBuilder, type BatchRows } from './archiving/batch-builder.ts';
import type { CountingRules } from './counting-rules.ts';
import { isOwnRecord, type PostVisitor, readOutsideRecord, readOwnRecord, visitEncoded } from './record-posts.ts';
import type { SeenCache } from './seen-cache.ts';
import type { SeenIds } from './seen-ids.ts';
import { StreamTally } from './stream-tally.ts';

const FULL_BYTES = 8 * 1024 * 1024;
const FULL_WINDOWS = 30_000;
const FULL_FORWARDS = 20_000;
const EXCERPT_BYTES = 300;

export interface PendingOptions {
  log: Pick<PostLog, 'partitions' | 'append'>;
  store: StreamStore;
  seen: SeenCache;
  snapshot: SettingsSnapshot;
  rules: CountingRules;
  /** With `matched`, a post that matches no tag is counted but not archived. */
  archive: 'all' | 'matched';
  /** Whether the log has a backlog, so that this commit will grow to its full size. */
  catchingUp: boolean;
}

/** All that the records read since the last commit will change. */
export class PendingCommit {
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
    for (const tally of this.#tallies.values())
      [bytes, windows] = [bytes + (tally.rows?.bytes ?? 0), windows + tally.windows];
    return bytes >= FULL_BYTES || windows >= FULL_WINDOWS || this.#forwardCount >= FULL_FORWARDS;
  }

  get snapshot(): SettingsSnapshot {
    return this.#options.snapshot;
  }

  get offsets(): Commit['offsets'] {
    return [...this.#offsets.values()];
  }

  get seenSets(): Set<SeenIds> {
    return new Set([...this.#tallies.values()].flatMap((tally) => [...tally.seen.values()]));
  }

  cover(partition: number, from: number, to: number): void {
    this.#offsets.set(partition, { partition, from: this.#offsets.get(partition)?.from ?? from, to });
  }

  async add(partition: number, record: LogRecord): Promise<void> {
    const { format, value, offset, unreadable } = record;
    if (unreadable) return this.#reject(partition, record, unreadable, value);
    // Setting these aside would lose a newer release's posts, so the processor stops and says why.
    if (Number(format) > Number(RECORD_FORMAT))
      throw newerFormatError('A log record', `${format}`, Number(RECORD_FORMAT));
    if (!isOwnRecord(record)) return this.#addOutside(partition, record);
    const { stream } = record;
    if (this.#wasDeleted(stream, partition, offset)) return;
    const tally = this.#opened(stream, partition) ?? (await this.#open(stream, partition));
    if (typeof tally === 'string') return this.#reject(partition, record, tally, value);

    tally.acceptedAt = Math.min(tally.acceptedAt, record.appendedAt);
    readOwnRecord(record, counterOf(tally, partition, offset), (reason, bytes) =>
      this.#reject(partition, record, reason, bytes),
    );
  }

  /** Forwarded posts must be durable before the offset moves past the records that held them. */
  async forward(): Promise<void> {
    for (const [stream, posts] of this.#forwards) await this.#options.log.append(stream, posts);
  }

  /** `batches` are for the archive, once the commit has been accepted. */
  finish(): { commit: Commit; batches: BatchRows[] } {
    const { offsets } = this;
    const batches: BatchRows[] = [];
    const streams = [...this.#tallies.values()].map((tally) => {
      const rows = tally.rows?.finish({ partition: offsets[0].partition, offset: offsets[0].from });
      if (rows) batches.push(rows);
      return { ...tally.toCommit(), pending: rows && { batch: rows.batch, note: rows.note } };
    });
    const { snapshot, seen } = this.#options;
    const commit = {
      settingsRevision: snapshot.revision,
      offsets,
      streams,
      seenLimit: seen.limit,
      deadLetters: this.#deadLetters,
    };
    return { commit, batches };
  }

  async #addOutside(partition: number, record: LogRecord): Promise<void> {
    const { offset } = record;
    const posts = readOutsideRecord(partition, record, (reason, bytes) =>
      this.#reject(partition, record, reason, bytes),
    );
    for (const { stream, post, line } of posts) {
      if (this.#wasDeleted(stream, partition, offset)) continue;
      const tally = this.#opened(stream, partition) ?? (await this.#open(stream, partition));
      if (typeof tally === 'string') {
        this.#reject(partition, record, tally, Buffer.from(JSON.stringify(post)));
      } else if (partitionOf(post.id, this.#options.log.partitions) === partition) {
        visitEncoded(counterOf(tally, partition, offset), post, line);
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
    const { store, rules, seen, archive, catchingUp } = this.#options;
    let tally = this.#tallies.get(stream);
    if (!tally) {
      // A stream whose ids are loaded exists, which saves a round trip behind the commit in flight.
      const refusal = seen.has(stream, partition) ? undefined : await refusalOfStream(store, stream);
      if (refusal) return refusal.message;
      const willFill = catchingUp && archive === 'all' && this.#tallies.size === 0;
      tally = new StreamTally(
        stream,
        rules,
        new BatchBuilder(stream, rules, archive === 'all', willFill ? FULL_BYTES * 1.25 : 0),
      );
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

function counterOf(tally: StreamTally, partition: number, offset: number): PostVisitor {
  const seen = tally.seen.get(partition) as SeenIds;
  tally.rows?.enter(partition, offset);
  return (post, line, json, start, end) => tally.count(post, seen, line, json, start, end);
}

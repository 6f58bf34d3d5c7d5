import type {
  ArchivePart,
  ArchiveSwap,
  Chunk,
  Commit,
  DeadLetter,
  Hint,
  OutboxBatch,
  Store,
  Timeline,
} from '../../core/ports/store.ts';
import type { StreamKind, StreamRecord } from '../../core/streams/stream.ts';
import { STEPS } from '../../core/windows/steps.ts';
import { RecentLines } from './recent-lines.ts';
import { RedisConnection, type RedisSettings } from './redis-connection.ts';
import { RedisDocuments } from './redis-documents.ts';
import { commitArguments, list, swapArguments } from './script-arguments.ts';

/** Frees the lines of a processor that died between sending them and committing. */
const STAGED_SECONDS = 60;

/** A timeline is a sorted set of chunks scored by block, so a commit adds members and never rewrites one. */
export class RedisStore extends RedisDocuments implements Store {
  readonly #recentLines = new RecentLines();

  static async open(settings: RedisSettings): Promise<RedisStore> {
    return new RedisStore(await RedisConnection.open(settings));
  }

  /** The archive's lines go ahead of the script, which only renames them: Lua would copy and hash every byte. */
  async commit(commit: Commit): Promise<boolean> {
    const outboxes = commit.streams.flatMap(({ outbox }) => outbox ?? []);
    const staging = outboxes.map(({ batch, lines }) =>
      this.connection.run((redis) => redis.set(this.key('staged', batch.id), lines, 'EX', STAGED_SECONDS)),
    );
    const [accepted] = await Promise.all([this.connection.script('commit', commitArguments(commit)), ...staging]);
    if (accepted) for (const { batch, lines } of outboxes) this.#recentLines.keep(batch.id, lines);
    return accepted;
  }

  async offsets(): Promise<Map<number, number>> {
    const offsets = await this.connection.run((redis) => redis.hgetall(this.key('offsets')));
    return new Map(Object.entries(offsets).map(([partition, offset]) => [Number(partition), Number(offset)]));
  }

  seenFingerprints(stream: string, partition: number): Promise<Buffer[]> {
    return this.connection.run((redis) => redis.lrangeBuffer(this.key('seen', partition, stream), 0, -1));
  }

  async deadLetters(): Promise<DeadLetter[]> {
    return parseAll(await this.connection.run((redis) => redis.lrange(this.key('dead-letters'), 0, -1)));
  }

  async readChunks(timeline: Timeline, first: number, last: number, limit = -1): Promise<Chunk[]> {
    const key = this.#timelineKey(timeline);
    const reply = await this.connection.run((redis) =>
      redis.zrangebyscore(key, first, last, 'WITHSCORES', 'LIMIT', 0, limit),
    );
    return pairsOf(reply).map(([data, block]) => ({ block, data }));
  }

  replaceChunks(timeline: Timeline, old: Chunk[], merged: Chunk): Promise<boolean> {
    const ids = old.map(({ data }) => data.split(',', 1)[0]);
    return this.connection.script('replaceChunks', [
      this.#timelineKey(timeline),
      merged.block,
      merged.data,
      ...list(ids),
    ]);
  }

  async dropBlocksBefore(timeline: Timeline, block: number): Promise<void> {
    await this.connection.run((redis) => redis.zremrangebyscore(this.#timelineKey(timeline), '-inf', `(${block}`));
  }

  async dropSeries(series: number): Promise<void> {
    await this.connection.script('dropSeries', [series, ...list(STEPS)]);
  }

  async streams(): Promise<StreamRecord[]> {
    const names = await this.connection.run((redis) => redis.smembers(this.key('streams')));
    const streams = await Promise.all(names.sort().map((name) => this.stream(name)));
    return streams.filter((stream) => stream !== undefined).sort((a, b) => a.createdAt - b.createdAt);
  }

  async stream(name: string): Promise<StreamRecord | undefined> {
    const fields = await this.connection.run((redis) => redis.hgetall(this.key('stream', name)));
    if (!fields.kind) return undefined;
    const numberAt = (field: string): number | undefined => (field in fields ? Number(fields[field]) : undefined);
    return {
      name,
      kind: fields.kind as StreamKind,
      createdAt: Number(fields.createdAt),
      posts: numberAt('posts') ?? 0,
      duplicates: numberAt('duplicates') ?? 0,
      firstTime: numberAt('firstTime'),
      lastTime: numberAt('lastTime'),
      advancedAt: numberAt('advancedAt'),
    };
  }

  async createStream(name: string, kind: StreamKind): Promise<void> {
    await this.connection.script('createStream', [
      name,
      kind,
      Date.now(),
      JSON.stringify({ type: 'streams' } satisfies Hint),
    ]);
  }

  deleteStream(name: string, settingsJson: string, revision: string | undefined): Promise<boolean> {
    const hint = JSON.stringify({ type: 'streams', deleted: name } satisfies Hint);
    return this.connection.script('deleteStream', [
      name,
      ...list(STEPS),
      revision ?? '',
      crypto.randomUUID(),
      settingsJson,
      hint,
    ]);
  }

  async outbox(): Promise<OutboxBatch[]> {
    const entries = parseAll<[number, OutboxBatch]>(
      await this.connection.run((redis) => redis.hvals(this.key('outbox'))),
    );
    return entries.sort((a, b) => a[0] - b[0]).map(([, batch]) => batch);
  }

  async outboxLines(id: string): Promise<Buffer | undefined> {
    const key = this.key('outbox', id);
    const recent = this.#recentLines.take(id);
    if (recent) return (await this.connection.run((redis) => redis.exists(key))) ? recent : undefined;
    return (await this.connection.run((redis) => redis.getBuffer(key))) ?? undefined;
  }

  async parts(): Promise<ArchivePart[]> {
    return parseAll(await this.connection.run((redis) => redis.hvals(this.key('parts'))));
  }

  swapArchive(swap: ArchiveSwap): Promise<boolean> {
    return this.connection.script('swapArchive', swapArguments(swap));
  }

  async addDeletions(stream: string, ids: readonly string[]): Promise<void> {
    if (ids.length === 0) return;
    const now = Date.now();
    const members = ids.flatMap((id) => [now, id]);
    await this.connection.run((redis) => redis.call('ZADD', [this.key('deletions', stream), 'NX', ...members]));
  }

  async deletions(stream: string, limit: number): Promise<Array<{ id: string; addedAt: number }>> {
    const key = this.key('deletions', stream);
    const reply = await this.connection.run((redis) =>
      redis.zrangebyscore(key, '-inf', '+inf', 'WITHSCORES', 'LIMIT', 0, limit),
    );
    return pairsOf(reply).map(([id, addedAt]) => ({ id, addedAt }));
  }

  async deletedAmong(stream: string, ids: readonly string[]): Promise<Set<string>> {
    const key = this.key('deletions', stream);
    if (ids.length === 0 || (await this.connection.run((redis) => redis.exists(key))) === 0) return new Set();
    const times = await this.connection.run((redis) => redis.zmscore(key, [...ids]));
    return new Set(ids.filter((_, index) => times[index] !== null));
  }

  async removeDeletions(stream: string, ids: readonly string[]): Promise<void> {
    if (ids.length > 0) await this.connection.run((redis) => redis.zrem(this.key('deletions', stream), [...ids]));
  }

  subscribe(listener: (hint: Hint) => void): () => void {
    return this.connection.hints.add(listener);
  }

  async ping(): Promise<void> {
    await this.connection.run((redis) => redis.ping());
  }

  async close(): Promise<void> {
    this.connection.close();
  }

  #timelineKey({ series, step, stream }: Timeline): string {
    return this.key('windows', series, step, stream);
  }
}

function parseAll<T>(records: string[]): T[] {
  return records.map((record) => JSON.parse(record));
}

function pairsOf(membersAndScores: string[]): Array<[string, number]> {
  return Array.from({ length: membersAndScores.length / 2 }, (_, pair) => [
    membersAndScores[2 * pair],
    Number(membersAndScores[2 * pair + 1]),
  ]);
}

import {
  type Chunk,
  type ChunkSwap,
  type LooseSheet,
  PACK_KEY,
  type Timeline,
  type WindowStore,
} from '../../core/ports/windows.ts';
import { STEPS } from '../../core/windows/steps.ts';
import type { Argument } from './packed-arguments.ts';
import { RedisDocuments } from './redis-documents.ts';
import { list, pushChunks, pushReferences, pushSheets } from './script-arguments.ts';

export function pairsOf(membersAndScores: string[]): Array<[string, number]> {
  return Array.from({ length: membersAndScores.length / 2 }, (_, pair) => [
    membersAndScores[2 * pair],
    Number(membersAndScores[2 * pair + 1]),
  ]);
}

/** A timeline is a sorted set of chunks scored by block, so a commit adds members and never rewrites one. */
export class RedisWindows extends RedisDocuments implements WindowStore {
  async readChunks(timeline: Timeline, first: number, last: number, limit = -1): Promise<Chunk[]> {
    const key = this.#timelineKey(timeline);
    const reply = await this.connection.run((redis) =>
      redis.zrangebyscore(key, first, last, 'WITHSCORES', 'LIMIT', 0, limit),
    );
    return pairsOf(reply).map(([data, block]) => ({ block, data }));
  }

  swapChunks(timeline: Timeline, { remove, add, references }: ChunkSwap): Promise<boolean> {
    const blocks = [remove[0].block, remove[remove.length - 1].block];
    const ids = remove.map(({ data }) => data.split(',', 1)[0]);
    const args: Argument[] = [timeline.stream, this.#timelineKey(timeline), ...blocks, ...list(ids)];
    pushChunks(args, add);
    pushReferences(args, references);
    return this.connection.script('swapChunks', args);
  }

  async sampleBodies(stream: string, keys: readonly string[]): Promise<Array<string | undefined>> {
    const key = this.key('samples', stream);
    const values = (await this.connection.run((redis) => redis.call('HMGET', [key, ...keys]))) as Array<string | null>;
    return values.map((value) => value?.slice(value.indexOf(' ') + 1));
  }

  async packs(stream: string): Promise<string[]> {
    const keys = await this.connection.run((redis) => redis.hkeys(this.key('packs', stream)));
    return keys.map((key) => key.slice(PACK_KEY.length));
  }

  async seriesIn(stream: string): Promise<number[]> {
    return (await this.connection.run((redis) => redis.smembers(this.key('series', stream)))).map(Number);
  }

  async forgetSeries(stream: string, series: number): Promise<void> {
    await this.connection.script('forgetSeries', [stream, series, ...list(STEPS)]);
  }

  async markSheets(stream: string, sheets: readonly LooseSheet[]): Promise<void> {
    const args: Argument[] = [this.key('loose', stream)];
    pushSheets(args, sheets);
    await this.connection.script('markSheets', args);
  }

  async dueSheets(stream: string, now: number, limit: number): Promise<LooseSheet[]> {
    const reply = await this.connection.run((redis) =>
      redis.zrangebyscore(this.key('loose', stream), '-inf', now, 'WITHSCORES', 'LIMIT', 0, limit),
    );
    return pairsOf(reply).map(([key, dueAt]) => ({ key, dueAt }));
  }

  async unmarkSheet(stream: string, { key, dueAt }: LooseSheet): Promise<void> {
    await this.connection.script('unmarkSheet', [this.key('loose', stream), key, dueAt]);
  }

  #timelineKey({ series, step, stream }: Timeline): string {
    return this.key('windows', series, step, stream);
  }
}

import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { partitionOf } from '../../core/posts/log-records.ts';
import { SqliteLog } from '../../storage/sqlite/sqlite-log.ts';
import { eventually, forEachMode, openAdapters } from '../support/adapters.ts';
import { jsonLines, tempDir } from '../support/cli.ts';
import { madeUpPosts } from '../support/reference.ts';
import { describeWithServices } from '../support/services.ts';

/** Reads until `count` posts have come, and returns them by partition. */
async function take(reader, count) {
  const byPartition = new Map();
  await eventually(async () => {
    const batch = await reader.next(200);
    const posts = batch?.records.flatMap(({ value }) => jsonLines(String(value))) ?? [];
    if (batch) byPartition.set(batch.partition, [...(byPartition.get(batch.partition) ?? []), ...posts]);
    return [...byPartition.values()].flat().length >= count;
  });
  return byPartition;
}

function partitioned(posts, partitions) {
  const own = (partition) => posts.filter(({ id }) => partitionOf(id, partitions) === partition);
  return new Map(Array.from({ length: partitions }, (_, partition) => [partition, own(partition)]));
}

forEachMode('the log', (mode) => {
  it('gives posts back in order, from the offsets that the reader is told, also after a rewind', async () => {
    const { log } = await openAdapters(mode);
    const [early, late] = [madeUpPosts(300), madeUpPosts(40_000, { seed: 2 })];
    await log.append('s', early);
    let offsets = await log.ends();
    await log.append('s', late);
    const reader = await log.read(async (partition) => offsets[partition]);
    onTestFinished(() => reader.close());
    expect(await take(reader, late.length)).toEqual(partitioned(late, log.partitions));

    offsets = offsets.map(() => 0);
    reader.rewind();
    expect(await take(reader, 40_300)).toEqual(partitioned([...early, ...late], log.partitions));
    expect(await reader.next(0)).toBeUndefined();
  });

  it('gives records again from any offset', async () => {
    const { log } = await openAdapters(mode, { partitions: 1 });
    const posts = madeUpPosts(3);
    for (const post of posts) await log.append('s', [post]);
    const records = await log.reread(0, 1);
    expect(records[0]).toMatchObject({ offset: 1, stream: 's' });
    expect(jsonLines(String(records[0].value))).toEqual([posts[1]]);
  });
});

describeWithServices('the log on Kafka', () => {
  it('says so when the store is ahead of it', async () => {
    const reader = await (await openAdapters('distributed')).log.read(async () => 99);
    onTestFinished(() => reader.close());
    await expect.poll(() => reader.next(0).then(() => reader.problem())).toContain('backup');
  });
});

it.each([
  ['uncounted', (log) => log.noteCounted(new Map([[0, 1]]))],
  ['unarchived', (log) => log.release(1)],
])(
  'makes producers wait while too much of the embedded log is %s, and never reuses an offset',
  async (limit, makeRoom) => {
    const path = join(tempDir(), 'log.sqlite');
    const log = new SqliteLog(path, { uncounted: 1e9, unarchived: 1e9, [limit]: 100 });
    await log.append('s', madeUpPosts(10));
    const waiting = log.append('s', madeUpPosts(10));
    await new Promise((resolve) => setTimeout(resolve, 20));
    expect(await log.ends()).toEqual([1]);
    await makeRoom(log);
    await waiting;
    await log.release(2);
    await log.close();
    const reopened = new SqliteLog(path);
    expect(await reopened.ends()).toEqual([2]);
    await reopened.close();
  },
);

import { Redis } from 'ioredis';
import { expect, it, onTestFinished } from 'vitest';
import { runAsLeader } from '../../core/async/leader.ts';
import { Collection } from '../../core/documents/collection.ts';
import { silentLogger } from '../../core/ports/logger.ts';
import { SettingsStore } from '../../core/settings/settings.ts';
import { createTag } from '../../core/settings/tags.ts';
import { rewriteBlock } from '../../core/windows/read-windows.ts';
import { toSample } from '../../core/windows/window.ts';
import { WindowFold } from '../../core/windows/window-fold.ts';
import { RedisStore } from '../../storage/redis/redis-store.ts';
import { eventually, forEachMode, openAdapters, storedWindows } from '../support/adapters.ts';
import { describeWithServices, services } from '../support/services.ts';

const timeline = { stream: 's', series: 1, step: '5s' };

function commitOf(
  from,
  times,
  { stream = 's', seenLimit = 1000, fingerprints = Buffer.alloc(8, from + 1), ...rest } = {},
) {
  const fold = new WindowFold();
  for (const time of times)
    fold.add(1, toSample({ id: `${from}-${time}`, time, text: 'a\0"b' }, { score: 0.5, label: 'positive' }));
  const batch = { id: `batch-${from}`, stream, rows: times.length, bytes: 3, tagVersion: 0, model: 'm' };
  const change = {
    stream,
    posts: times.length,
    duplicates: 1,
    firstTime: Math.min(...times),
    lastTime: Math.max(...times),
    windows: fold.changes(stream),
    seen: [{ partition: 0, fingerprints }],
    outbox: { batch, lines: Buffer.from([0, 255, from]) },
  };
  return { offsets: [{ partition: 0, from, to: from + 1 }], streams: [change], seenLimit, deadLetters: [], ...rest };
}

forEachMode('the store', (mode) => {
  const open = async () => (await openAdapters(mode, { partitions: 1 })).store;

  it('commits windows, ids, rows and the offset together, and only from the stored offset', async () => {
    const store = await open();
    const hints = [];
    store.subscribe((hint) => hints.push(hint));
    expect(await store.commit(commitOf(0, [1000, 6000]))).toBe(true);
    expect(await store.commit(commitOf(0, [1000, 6000]))).toBe(false);
    expect(await store.commit(commitOf(5, [1000]))).toBe(false);
    const partlyStale = [
      { partition: 1, from: 0, to: 9 },
      { partition: 0, from: 0, to: 1 },
    ];
    expect(await store.commit(commitOf(1, [1000], { offsets: partlyStale }))).toBe(false);
    expect(await store.commit(commitOf(1, [1000], { settingsRevision: 'stale' }))).toBe(false);
    expect(await store.commit(commitOf(1, [-1, 2000]))).toBe(true);

    expect(await store.offsets()).toEqual(new Map([[0, 2]]));
    expect((await storedWindows(store, 's', 1)).map(({ count, samples }) => [count, samples[0].text])).toEqual([
      [1, 'a\0"b'],
      [2, 'a\0"b'],
      [1, 'a\0"b'],
    ]);
    expect(await store.stream('s')).toMatchObject({
      kind: 'live',
      posts: 4,
      duplicates: 2,
      firstTime: -1,
      lastTime: 6000,
    });
    expect((await store.outbox()).map(({ id }) => id)).toEqual(['batch-0', 'batch-1']);
    expect(await store.outboxLines('batch-1')).toEqual(Buffer.from([0, 255, 1]));
    await expect
      .poll(() => hints.map(({ changed }) => changed))
      .toEqual([
        [1, 0, 0b11],
        [1, -1, 1 << 31, 1, 0, 1],
      ]);
  });

  it('takes a commit of many thousands of blocks, and reads them back in pages', async () => {
    const store = await open();
    await store.commit(
      commitOf(
        0,
        Array.from({ length: 9000 }, (_, index) => index * 160_000),
      ),
    );
    expect(await storedWindows(store, 's', 1)).toHaveLength(9000);
  });

  it('reads a block whole however many chunks it has, and merges them without changing it', async () => {
    const store = await open();
    for (let offset = 0; offset < 210; offset++) await store.commit(commitOf(offset, [offset]));
    const [before, chunks] = [await storedWindows(store, 's', 1), await store.readChunks(timeline, 0, 0)];
    expect(before).toMatchObject([{ count: 210 }]);
    expect(await rewriteBlock(store, timeline, 0)).toBe(true);
    expect(await store.replaceChunks(timeline, chunks, chunks[0])).toBe(false);
    expect(await store.readChunks(timeline, 0, 0)).toHaveLength(1);
    expect(await storedWindows(store, 's', 1)).toEqual(before);
  });

  it('keeps the newest ids, but not all', async () => {
    const store = await open();
    for (let offset = 0; offset < 6; offset++) {
      await store.commit(commitOf(offset, [0], { seenLimit: 700, fingerprints: Buffer.alloc(300 * 8, offset) }));
    }
    expect((await store.seenFingerprints('s', 0)).map((chunk) => chunk[0])).toEqual([3, 4, 5]);
  });

  it('drops old blocks and whole series', async () => {
    const store = await open();
    await store.commit(commitOf(0, [0, 160_000]));
    await store.dropBlocksBefore(timeline, 1);
    expect(await storedWindows(store, 's', 1)).toHaveLength(1);
    expect(await storedWindows(store, 's', 1, '1d')).toMatchObject([{ count: 2 }]);
    await store.dropSeries(1);
    expect(await storedWindows(store, 's', 1, '1d')).toEqual([]);
  });

  it('swaps archive parts only for the lease holder, and only once', async () => {
    const store = await open();
    await store.commit(commitOf(0, [0]));
    const lease = { name: 'keeper', token: 'a' };
    const part = { name: 'p1', stream: 's', rows: 1, bytes: 9, firstTime: 0, lastTime: 0, tagVersion: 0, createdAt: 1 };
    const swap = { stream: 's', lease, removeBatches: ['batch-0'], removeParts: [], addParts: [part] };
    expect(await store.swapArchive(swap)).toBe(false);
    await store.holdLease(lease, 60_000);
    expect(await store.swapArchive({ ...swap, settingsRevision: 'stale' })).toBe(false);
    expect(await store.swapArchive({ ...swap, removeParts: ['gone'] })).toBe(false);
    expect([await store.swapArchive(swap), await store.swapArchive(swap)]).toEqual([true, false]);
    expect([await store.outbox(), await store.outboxLines('batch-0'), await store.parts()]).toEqual([
      [],
      undefined,
      [part],
    ]);
  });

  it('frees all of a deleted stream, and nothing of another', async () => {
    const store = await open();
    await store.commit(commitOf(0, [0], { stream: '__proto__' }));
    await store.commit(commitOf(1, [0]));
    await store.addDeletions('__proto__', ['x']);
    const settings = new SettingsStore(store);
    const json = settings.encode(await settings.read());
    expect(await store.deleteStream('__proto__', json, 'stale')).toBe(false);
    expect(await store.deleteStream('__proto__', json, undefined)).toBe(true);
    expect((await store.streams()).map(({ name }) => name)).toEqual(['s']);
    expect((await store.outbox()).map(({ stream }) => stream)).toEqual(['s']);
    const left = [
      storedWindows(store, '__proto__', 1),
      store.seenFingerprints('__proto__', 0),
      store.deletions('__proto__', 9),
    ];
    expect(await Promise.all(left)).toEqual([[], [], []]);
    expect(await storedWindows(store, 's', 1)).toHaveLength(1);
  });

  it('knows which posts were deleted', async () => {
    const store = await open();
    await store.addDeletions('s', ['a\0b', 'c']);
    await store.removeDeletions('s', ['c']);
    expect(await store.deletedAmong('s', ['a', 'a\0b', 'c'])).toEqual(new Set(['a\0b']));
    expect(await store.deletions('s', 5)).toEqual([{ id: 'a\0b', addedAt: expect.any(Number) }]);
  });

  it('keeps the newest thousand dead letters', async () => {
    const store = await open();
    const deadLetters = Array.from({ length: 1005 }, (_, offset) => ({
      partition: 0,
      offset,
      time: 1,
      reason: 'r',
      excerpt: '',
    }));
    await store.commit(commitOf(0, [0], { deadLetters }));
    expect(await store.deadLetters()).toEqual(deadLetters.slice(5).reverse());
  });

  it('loses no update when several writers change one document', async () => {
    const store = await open();
    const tags = await Promise.all(
      Array.from({ length: 12 }, () => createTag(new SettingsStore(store), { query: 'tea' })),
    );
    expect(new Set(tags.map(({ id }) => id)).size).toBe(12);
    expect((await new SettingsStore(store).read()).tags).toHaveLength(12);
  });

  it('stores documents under any key, and refuses a newer format untouched', async () => {
    const store = await open();
    const [today, later] = [new Collection(store, 'notes'), new Collection(store, 'notes', 2)];
    const keys = ['__proto__', '../x', 'a{b}:c'];
    for (const key of keys) expect([await today.create(key, 1), await today.create(key, 2)]).toEqual([true, false]);
    expect(await today.all()).toEqual(new Map(keys.map((key) => [key, 1])));
    await later.set('k', 'new');
    await expect(today.set('k', 'old')).rejects.toMatchObject({ code: 'newer_format' });
    expect(await later.get('k')).toBe('new');
  });

  it('lets one leader work at a time, and hands over', async () => {
    const store = await open();
    const working = new Set();
    const contestants = [new AbortController(), new AbortController()];
    const contests = contestants.map(({ signal }, index) =>
      runAsLeader({ store, name: 'job', logger: silentLogger, signal }, async (term) => {
        working.add(index);
        await eventually(() => term.aborted);
        working.delete(index);
      }),
    );
    await expect.poll(() => [...working]).toEqual([0]);
    contestants[0].abort();
    await expect.poll(() => [...working]).toEqual([1]);
    contestants[1].abort();
    await Promise.all(contests);
  });

  it('frees a lease that is not renewed', async () => {
    const store = await open();
    await store.holdLease({ name: 'job', token: 'dead' }, 30);
    await expect.poll(() => store.holdLease({ name: 'job', token: 'next' }, 60_000)).toBe(true);
    expect(await store.holdLease({ name: 'job', token: 'dead' }, 60_000)).toBe(false);
  });
});

describeWithServices('the rows that go ahead of a commit to Redis', () => {
  it('are kept for good when it is accepted, even if it is repeated, and freed when it is refused', async () => {
    const { store, namespace } = await openAdapters('distributed');
    const other = await RedisStore.open({ url: services.redis, namespace });
    const redis = new Redis(services.redis);
    onTestFinished(() => other.close().then(() => redis.disconnect()));

    const results = [];
    for (const from of [0, 0, 5]) results.push(await store.commit(commitOf(from, [1000])));
    expect(results).toEqual([true, false, false]);
    expect(await redis.keys(`${namespace}:staged:*`)).toEqual([]);
    expect(await redis.ttl(`${namespace}:outbox:batch-0`)).toBe(-1);
    for (const reader of [other, store, store])
      expect(await reader.outboxLines('batch-0')).toEqual(Buffer.from([0, 255, 0]));
  });
});

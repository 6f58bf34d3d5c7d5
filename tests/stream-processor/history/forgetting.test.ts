import { expect, onTestFinished, test, vi } from 'vitest';
import { Coverage } from '../../../core/archive/coverage.ts';
import { DAY, HOUR, MINUTE } from '../../../core/base/time.ts';
import { createTag } from '../../../core/settings/tags.ts';
import { parseWindowRetention } from '../../../core/streams/retention.ts';
import { STEPS } from '../../../core/windows/steps.ts';
import { BlockMerger } from '../../../stream-processor/block-merger.ts';
import { backfill } from '../../../stream-processor/history/backfill.ts';
import { erasure } from '../../../stream-processor/history/erasure.ts';
import { expiry } from '../../../stream-processor/history/expiry.ts';
import { rewriteSegments } from '../../../stream-processor/history/leader-context.ts';
import { packing } from '../../../stream-processor/history/sheet-rewriting.ts';
import { forEachMode, withMethods } from '../../support/adapters.ts';
import { FOR_EVER, openPipeline } from './pipeline.ts';

const aged = (id, age, more = {}) => ({ id, time: Date.now() - age, text: `good tea ${id}`, ...more });

function skipAhead(milliseconds) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + milliseconds, shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
}

async function openWithTea(mode) {
  const pipeline = await openPipeline(mode);
  await createTag(pipeline.settings, { query: 'tea' });
  return {
    ...pipeline,
    async expire(name, retention, age = 400 * DAY) {
      const state = await pipeline.stateOf(name);
      state.stream = { ...state.stream, createdAt: state.stream.createdAt - age };
      await expiry(pipeline.context({ retention: { ...FOR_EVER, ...retention } }))(state);
    },
    /** Runs a job until it has no more to do. */
    async finish(job, name) {
      while (await job(await pipeline.stateOf(name)));
    },
    async summary(stream, step, tagId = 'tea') {
      const windows = await pipeline.windows(stream, tagId, step);
      const count = windows.reduce((sum, window) => sum + window.count, 0);
      return { count, samples: windows.flatMap((window) => window.samples.map(({ id }) => id)) };
    },
    ids: async (stream) => (await pipeline.posts(stream)).map(({ id }) => id),
  };
}

forEachMode('forgetting', (mode) => {
  test('expires fine steps before coarse ones, but nothing of a replay or a young stream', async () => {
    const pipeline = await openWithTea(mode);
    const posts = [aged('old', 40 * DAY), aged('recent', 3 * DAY), aged('new', 0), aged('future', -900 * DAY)];
    for (const kind of ['live', 'replay']) await pipeline.count(kind, posts, kind);
    const retention = { windows: parseWindowRetention('5s=2d'), archive: 30 * DAY };
    const kept = async (stream) => ({
      ids: await pipeline.ids(stream),
      counts: await Promise.all(STEPS.map(async (step) => (await pipeline.summary(stream, step)).count)),
    });
    const whole = { ids: ['old', 'recent', 'new', 'future'], counts: [4, 4, 4, 4, 4] };

    await pipeline.expire('replay', retention);
    await pipeline.expire('live', retention, DAY);
    expect([await kept('replay'), await kept('live')]).toEqual([whole, whole]);
    await pipeline.expire('live', retention);
    expect(await kept('live')).toEqual({ ids: ['recent', 'new', 'future'], counts: [2, 3, 4, 4, 4] });
  });

  test('takes old text from X out of the archive and samples, and a backfill does not bring it back', async () => {
    const pipeline = await openWithTea(mode);
    const x = { source: 'x' };
    await pipeline.count('live', [aged('other', 2 * DAY), aged('old x', DAY, x), aged('new x', 0, x)]);
    await pipeline.expire('live', { xText: 20 * HOUR });
    expect(await pipeline.posts('live')).toMatchObject([
      { text: 'good tea other' },
      { id: 'old x', text: '', sentiment: 'positive', tags: ['tea'] },
      { text: 'good tea new x' },
    ]);
    await createTag(pipeline.settings, { query: '*' });
    await pipeline.finish(backfill(pipeline.context(), new BlockMerger(pipeline.store)), 'live');
    for (const step of STEPS) {
      for (const tagId of ['tea', 'all']) {
        expect(await pipeline.summary('live', step, tagId)).toEqual({ count: 3, samples: ['other', 'new x'] });
      }
    }
  });

  test('erases deleted posts and accounts, also one still on its way and one older than the archive', async () => {
    const pipeline = await openWithTea(mode);
    const { store } = pipeline;
    await pipeline.count('live', [
      aged('unarchived', 40 * DAY),
      aged('archived', HOUR),
      aged('at://did:plc:ann/app.bsky.feed.post/1', 2 * HOUR),
      aged('at://did:plc:ann/app.bsky.feed.post/2', 41 * DAY),
      aged('kept', 0, { text: 'awful tea' }),
    ]);
    await pipeline.expire('live', { archive: 30 * DAY });
    await store.addDeletions('live', ['unarchived', 'archived', 'waiting', 'at://did:plc:ann/']);
    await pipeline.count('live', [aged('waiting', 0)]);
    const behind = withMethods(store, { offsets: async () => new Map() });
    expect(await erasure(pipeline.context({ store: behind }), 'live')(await pipeline.stateOf('live'))).toBe(false);
    await pipeline.finish(erasure(pipeline.context(), 'live'), 'live');
    expect(await pipeline.ids('live')).toEqual(['kept']);
    for (const step of STEPS) expect(await pipeline.summary('live', step)).toEqual({ count: 6, samples: ['kept'] });
    expect(await store.deletions('live', 10)).toHaveLength(4);

    skipAhead(2 * MINUTE);
    await pipeline.finish(erasure(pipeline.context(), 'live'), 'live');
    expect(await store.deletions('live', 10)).toEqual([]);
  });

  test('opens and rewrites only the segment that holds a deleted post', async () => {
    const pipeline = await openWithTea(mode);
    const before = [];
    for (const name of 'ab') {
      await pipeline.count(
        'live',
        Array.from({ length: 17_000 }, (_, n) => aged(`${name}${n}`, n)),
      );
      const state = await pipeline.stateOf('live');
      const fresh = state.readable.filter((segment) => segment.name !== before[0]?.name);
      before.push(...(await rewriteSegments(pipeline.context(), state, fresh)));
    }
    for (const segment of before) await pipeline.editor.index(segment);
    await pipeline.store.addDeletions('live', ['b77', 'never seen']);
    const opened = new Set();
    const hold = (keys) => {
      for (const key of keys) if (key.includes('_parts')) opened.add(key.split('/').at(-1));
      return pipeline.files.hold(keys);
    };
    const { editor } = await pipeline.openAnother({ files: withMethods(pipeline.files, { hold }) });
    await pipeline.finish(erasure(pipeline.context({ editor }), 'live'), 'live');
    const left = new Set((await pipeline.segmentsOf('live')).map(({ name }) => name));
    expect(opened.size).toBe(1);
    expect(before.filter(({ name }) => !left.has(name)).map(({ name }) => name)).toEqual([...opened]);
    expect(await pipeline.ids('live')).toHaveLength(33_999);
  });

  test('a rare tag has one mark for many sheets, and each of them is merged', async () => {
    const pipeline = await openWithTea(mode);
    const { store } = pipeline;
    const hourly = (part) =>
      Array.from({ length: 100 }, (_, n) => ({ id: `${part}${n}`, time: Date.UTC(2020, 0, 1, n), text: 'good tea' }));
    for (const part of ['a', 'b']) await pipeline.count('live', hourly(part));
    const before = await pipeline.windows('live', 'tea');
    const timeline = { stream: 'live', series: (await store.seriesIn('live'))[0], step: '5s' };
    const chunks = () => store.readChunks(timeline, 0, Number.MAX_SAFE_INTEGER);
    const marks = () => store.dueSheets('live', Date.now(), 1000);
    skipAhead(2 * MINUTE);
    expect(await chunks()).toHaveLength(200);
    expect((await marks()).length).toBeLessThan(25);

    await pipeline.finish(packing(pipeline.context()), 'live');
    expect(await chunks()).toHaveLength(100);
    expect(await marks()).toEqual([]);
    expect(await pipeline.windows('live', 'tea')).toEqual(before);
  });

  test('moves quiet samples to the files, where late posts, deletions and a lost file are still handled', async () => {
    const pipeline = await openWithTea(mode);
    const { store, files } = pipeline;
    const old = (n) => ({
      id: `p${n}`,
      time: Date.UTC(2020, 0, 1) + n * 5000,
      text: `good tea ${n} ${'and more '.repeat(20)}`,
    });
    await pipeline.count(
      'live',
      Array.from({ length: 400 }, (_, n) => old(n)),
    );
    const [before, bytesBefore] = [await pipeline.windows('live', 'tea'), await store.streamBytes('live')];
    skipAhead(2 * MINUTE);
    await pipeline.finish(packing(pipeline.context()), 'live');
    expect(await pipeline.windows('live', 'tea')).toEqual(before);
    expect(await store.streamBytes('live')).toBeLessThan(bytesBefore / 2);

    await pipeline.count('live', [{ id: 'late', time: old(0).time + 1, text: 'awful tea' }]);
    await store.addDeletions('live', ['p1']);
    await pipeline.finish(erasure(pipeline.context(), 'live'), 'live');
    const [first, second] = await pipeline.windows('live', 'tea');
    expect([first, second]).toMatchObject([
      { count: 2, samples: [{ id: 'p0' }, { id: 'late' }] },
      { count: 1, samples: [] },
    ]);

    await files.remove((await files.list('archive/_samples/')).map(({ key }) => key));
    expect((await pipeline.windows('live', 'tea'))[9]).toMatchObject({ count: 1, samples: [], samplesMissing: true });
  });

  test('knows that a new tag cannot be counted for the time that has left the archive', async () => {
    const pipeline = await openWithTea(mode);
    const old = aged('old', 40 * DAY);
    await pipeline.count('live', [old, aged('new', 0)]);
    await pipeline.expire('live', { archive: 30 * DAY });
    const later = await createTag(pipeline.settings, { query: '*' });
    await pipeline.finish(backfill(pipeline.context(), new BlockMerger(pipeline.store)), 'live');
    const stream = await pipeline.store.stream('live');
    const coverage = await Coverage.read(pipeline.store, { ...stream, createdAt: stream.createdAt - 400 * DAY });
    expect(coverage.unknown(1)).toEqual([]);
    expect(coverage.unknown(later.series)).toEqual([
      {
        from: -Infinity,
        to: expect.toSatisfy((to) => to > old.time && to <= Date.now() - 30 * DAY),
        reason: 'expired',
      },
    ]);
    expect(coverage.unknown(later.series, { from: Date.now() - DAY })).toEqual([]);
  });
});

import { expect, test, vi } from 'vitest';
import { backfillProgress } from '../../../api/routes/history/backfill-progress.ts';
import { DAY } from '../../../core/base/time.ts';
import { forgetRemovedTags, removeTag } from '../../../core/settings/removed-tags.ts';
import { changeTag, createTag } from '../../../core/settings/tags.ts';
import { deleteStream } from '../../../core/streams/delete-stream.ts';
import { parseWindowRetention } from '../../../core/streams/retention.ts';
import { STEPS } from '../../../core/windows/steps.ts';
import { compaction } from '../../../stream-processor/history/compaction.ts';
import { forEachMode, withMethods } from '../../support/adapters.ts';
import { madeUpPosts, outsideQuery } from '../../support/history.ts';
import { FOR_EVER, openPipeline } from './pipeline.ts';

const idsOf = (posts) => posts.map((post) => post.id).sort();

async function expectSameWindows(pipeline, stream, tagId, twinId) {
  for (const step of STEPS) {
    const expected = await pipeline.windows(stream, twinId, step);
    expect(expected).not.toEqual([]);
    expect(await pipeline.windows(stream, tagId, step)).toEqual(expected);
  }
}

forEachMode('the archive leader', (mode) => {
  test('backfills new and edited tags in every stream without rewriting a segment, and frees a removed one after a day', async () => {
    const pipeline = await openPipeline(mode);
    const { settings, store } = pipeline;
    const query = '(tea -crew) OR from:writer4 OR lang:ja OR is:retweet OR #listed';
    await createTag(settings, { name: 'twin', query });
    await createTag(settings, { name: 'edited', query: 'coffee' });
    const removed = await createTag(settings, { name: 'removed', query: 'water' });
    const odd = [
      { id: '\uFEFFmarked', time: -1, text: "\uFEFFtea's \0 😡", author: '\uFEFFwriter', source: 'mastodon' },
      { id: 'own list', time: 5000, text: '', hashtags: ['Listed'] },
      { id: 'long repost', time: 10_000, text: 'x '.repeat(3000), isRepost: true },
    ];
    await pipeline.count('one', [...madeUpPosts(600), ...odd]);
    await pipeline.count('two', madeUpPosts(50), 'replay');
    await createTag(settings, { name: 'new', query });
    await changeTag(settings, 'edited', { query });
    await removeTag(store, settings, 'removed');
    const names = (await store.segments()).map(({ name }) => name);
    expect(await backfillProgress(store, settings)).toEqual([
      { tagId: 'edited', done: 0, total: 653 },
      { tagId: 'new', done: 0, total: 653 },
    ]);

    pipeline.lead();
    await pipeline.count('one', madeUpPosts(100, { first: 600 }));
    await pipeline.settled();
    for (const stream of ['one', 'two']) {
      for (const id of ['new', 'edited']) await expectSameWindows(pipeline, stream, id, 'twin');
    }
    const tagLists = new Set((await pipeline.posts('one')).map((post) => post.tags.toSorted().join()));
    expect(tagLists).toEqual(new Set(['', 'edited,new,twin']));
    expect(await backfillProgress(store, settings)).toEqual([]);
    expect((await store.segments()).map(({ name }) => name)).toEqual(expect.arrayContaining(names));
    expect(await store.seriesIn('one')).toContain(removed.series);
    await forgetRemovedTags(settings, Date.now() + 2 * DAY);
    await expect.poll(() => store.seriesIn('one')).not.toContain(removed.series);
    expect(await store.readChunks({ stream: 'one', series: removed.series, step: '1d' }, 0, 1e6)).toEqual([]);
  });

  test('backfills no window of a step that has expired', async () => {
    const pipeline = await openPipeline(mode);
    const { store } = pipeline;
    await pipeline.count('live', madeUpPosts(30, { start: Date.now() - 20 * DAY }));
    await createTag(pipeline.settings, { query: '*' });
    const steps = [];
    const changeCatalog = (change) => {
      steps.push(...(change.windows?.timelines.map(({ step }) => step) ?? []));
      return store.changeCatalog(change);
    };
    const streams = async () =>
      (await store.streams()).map((stream) => ({ ...stream, createdAt: 0, lastTime: Date.now() }));
    const retention = { ...FOR_EVER, windows: { ...FOR_EVER.windows, '5s': parseWindowRetention('5s=2d')['5s'] } };
    pipeline.lead({ store: withMethods(store, { changeCatalog, streams }), retention });
    await pipeline.settled();
    expect(new Set(steps)).toEqual(new Set(STEPS.slice(1)));
  });

  test('stays exact when writes fail, or succeed without a reply', async () => {
    const pipeline = await openPipeline(mode);
    await createTag(pipeline.settings, { name: 'twin', query: 'tea' });
    const posts = madeUpPosts(300);
    for (const half of [posts.slice(0, 150), posts.slice(150)]) await pipeline.count('one', half);
    await createTag(pipeline.settings, { query: 'tea' });
    const faults = ['lost', 'sent twice', 'unanswered'];
    const changeCatalog = async (swap) => {
      const fault = faults.shift();
      if (fault === 'lost') throw new Error(fault);
      const swapped = await pipeline.store.changeCatalog(swap);
      if (fault === 'unanswered') throw new Error(fault);
      return fault ? pipeline.store.changeCatalog(swap) : swapped;
    };
    pipeline.lead({ store: withMethods(pipeline.store, { changeCatalog }) });
    await pipeline.settled();
    expect(faults).toEqual([]);
    expect(idsOf(await pipeline.posts('one'))).toEqual(idsOf(posts));
    await expectSameWindows(pipeline, 'one', 'tea', 'twin');
  });

  test('merges small segments under a reader, and then frees them', async () => {
    const pipeline = await openPipeline(mode, { graceMs: 0 });
    const posts = madeUpPosts(20);
    for (const half of [posts.slice(0, 10), posts.slice(10)]) await pipeline.count('one', half);
    const before = await pipeline.select('one');
    const state = await pipeline.stateOf('one');
    const later = vi.spyOn(Date, 'now').mockReturnValueOnce(Date.now() + DAY);
    expect(await compaction(pipeline.context())(state)).toBe(true);
    later.mockRestore();
    expect(await pipeline.segmentsOf('one')).toMatchObject([{ rows: 20 }]);
    expect(await pipeline.reader.count(before)).toBe(20);

    await pipeline.tidy();
    expect(pipeline.namesIn('_parts/one')).toHaveLength(1);
    expect(idsOf(await outsideQuery(`SELECT id FROM '${pipeline.folder}/v1/one/*.parquet'`))).toEqual(idsOf(posts));
  });

  test("frees a deleted stream's files at once, and no others", async () => {
    const pipeline = await openPipeline(mode);
    for (const stream of ['news', 'News', '__proto__']) await pipeline.count(stream, madeUpPosts(3));
    pipeline.lead();
    await pipeline.settled();
    await deleteStream('news', pipeline.log, pipeline.store, pipeline.settings);
    const others = [expect.stringMatching(/^news~/), expect.stringMatching(/^proto~/)];
    await expect.poll(() => [pipeline.namesIn('_parts'), pipeline.namesIn('v1')]).toEqual([others, others]);
    expect(await pipeline.posts('News')).toHaveLength(3);
  });
});

test('backfills a segment with very many windows in pieces, with the same result', async () => {
  const pipeline = await openPipeline('embedded');
  await createTag(pipeline.settings, { name: 'twin', query: '*' });
  const posts = madeUpPosts(24_000, { spanMs: 400 * 86_400_000 });
  await pipeline.count('sparse', posts);
  for (const name of 'abcdef') await createTag(pipeline.settings, { name, query: '*' });
  const backfills = [];
  const changeCatalog = (swap) => {
    if (swap.windows) backfills.push(swap);
    return pipeline.store.changeCatalog(swap);
  };
  pipeline.lead({ store: withMethods(pipeline.store, { changeCatalog }) });
  await pipeline.settled();
  expect(backfills.length).toBeGreaterThan(1);
  expect(await pipeline.windows('sparse', 'f', '1d')).toEqual(await pipeline.windows('sparse', 'twin', '1d'));
  expect((await pipeline.posts('sparse')).map(({ id, tags }) => `${id} ${tags}`).sort()).toEqual(
    idsOf(posts).map((id) => `${id} twin,a,b,c,d,e,f`),
  );
});

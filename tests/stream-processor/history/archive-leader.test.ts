import { expect, test } from 'vitest';
import { backfillProgress } from '../../../api/routes/history/backfill-progress.ts';
import { changeTag, createTag, removeTag } from '../../../core/settings/tags.ts';
import { deleteStream } from '../../../core/streams/delete-stream.ts';
import { STEPS } from '../../../core/windows/steps.ts';
import { compact } from '../../../stream-processor/history/compaction.ts';
import { Flusher } from '../../../stream-processor/history/flush.ts';
import { forEachMode } from '../../support/adapters.ts';
import { madeUpPosts, outsideQuery } from '../../support/history.ts';
import { openPipeline, withMethods } from './pipeline.ts';

const idsOf = (posts) => posts.map((post) => post.id).sort();

async function expectSameWindows(pipeline, stream, tagId, twinId) {
  for (const step of STEPS) {
    const expected = await pipeline.windows(stream, twinId, step);
    expect(expected).not.toEqual([]);
    expect(await pipeline.windows(stream, tagId, step)).toEqual(expected);
  }
}

forEachMode('the keeper', (mode) => {
  test('backfills new and edited tags in every stream, and forgets removed ones', async () => {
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
    await removeTag(settings, 'removed');
    expect(await backfillProgress(store, settings)).toEqual([
      { tagId: 'edited', done: 0, total: 653 },
      { tagId: 'new', done: 0, total: 653 },
    ]);

    pipeline.keep();
    await pipeline.count('one', madeUpPosts(100, { first: 600 }));
    await pipeline.settled();
    for (const stream of ['one', 'two']) {
      for (const id of ['new', 'edited']) await expectSameWindows(pipeline, stream, id, 'twin');
    }
    const tagLists = new Set((await pipeline.posts('one')).map((post) => post.tags.toSorted().join()));
    expect(tagLists).toEqual(new Set(['', 'edited,new,twin']));
    expect(await backfillProgress(store, settings)).toEqual([]);
    expect(await store.readChunks({ stream: 'one', series: removed.series, step: '1d' }, 0, 1e6)).toEqual([]);
  });

  test('stays exact when writes fail, or succeed without a reply', async () => {
    const pipeline = await openPipeline(mode);
    await createTag(pipeline.settings, { name: 'twin', query: 'tea' });
    const posts = madeUpPosts(300);
    await pipeline.count('one', posts);
    await createTag(pipeline.settings, { query: 'tea' });
    const faults = ['lost', 'unanswered', 'sent twice'];
    const swapArchive = async (swap) => {
      const fault = faults.shift();
      if (fault === 'lost') throw new Error(fault);
      const swapped = await pipeline.store.swapArchive(swap);
      if (fault === 'unanswered') throw new Error(fault);
      return fault ? pipeline.store.swapArchive(swap) : swapped;
    };
    pipeline.keep({ store: withMethods(pipeline.store, { swapArchive }) });
    await pipeline.settled();
    expect(faults).toEqual([]);
    expect(idsOf(await pipeline.posts('one'))).toEqual(idsOf(posts));
    await expectSameWindows(pipeline, 'one', 'tea', 'twin');
  });

  test('merges small parts under a reader, and then frees them', async () => {
    const pipeline = await openPipeline(mode, { graceMs: 0 });
    const term = await pipeline.takeTerm();
    const posts = madeUpPosts(80);
    for (let first = 0; first < 80; first += 10) {
      await pipeline.count('one', posts.slice(first, first + 10));
      await new Flusher(term).flush();
    }
    const before = await pipeline.select('one');
    expect(await compact(term, before.parts, 0)).toBe(true);
    expect(await pipeline.partsOf('one')).toMatchObject([{ rows: 80 }]);
    expect(await pipeline.reader.count(before)).toBe(80);

    await pipeline.writer.tidy();
    expect(pipeline.files('_parts/one')).toHaveLength(1);
    expect(idsOf(await outsideQuery(`SELECT id FROM '${pipeline.folder}/v1/one/*.parquet'`))).toEqual(idsOf(posts));
  });

  test("frees a deleted stream's files at once, and no others", async () => {
    const pipeline = await openPipeline(mode);
    for (const stream of ['news', 'News', '__proto__']) await pipeline.count(stream, madeUpPosts(3));
    pipeline.keep();
    await pipeline.settled();
    await deleteStream('news', pipeline.log, pipeline.store, pipeline.settings);
    const others = [expect.stringMatching(/^news~/), expect.stringMatching(/^proto~/)];
    await expect.poll(() => [pipeline.files('_parts'), pipeline.files('v1')]).toEqual([others, others]);
    expect(await pipeline.posts('News')).toHaveLength(3);
  });
});

test('backfills a part with very many windows in pieces, with the same result', async () => {
  const pipeline = await openPipeline('embedded');
  await createTag(pipeline.settings, { name: 'twin', query: '*' });
  const posts = madeUpPosts(12_000, { spanMs: 400 * 86_400_000 });
  await pipeline.count('sparse', posts);
  for (const name of 'abcdef') await createTag(pipeline.settings, { name, query: '*' });
  const backfills = [];
  const swapArchive = (swap) => {
    if (swap.windows) backfills.push(swap);
    return pipeline.store.swapArchive(swap);
  };
  pipeline.keep({ store: withMethods(pipeline.store, { swapArchive }) });
  await pipeline.settled();
  expect(backfills.length).toBeGreaterThan(1);
  expect(await pipeline.windows('sparse', 'f', '1d')).toEqual(await pipeline.windows('sparse', 'twin', '1d'));
  expect((await pipeline.posts('sparse')).map(({ id, tags }) => `${id} ${tags}`).sort()).toEqual(
    idsOf(posts).map((id) => `${id} twin,a,b,c,d,e,f`),
  );
});

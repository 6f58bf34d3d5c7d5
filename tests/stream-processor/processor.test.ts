import { expect, it } from 'vitest';
import { createTag } from '../../core/settings/tags.ts';
import { deleteStream } from '../../core/streams/delete-stream.ts';
import { loadScorer } from '../../sentiment/load-scorer.ts';
import {
  eventually,
  forEachMode,
  openAdapters,
  startProcessor,
  storedWindows,
  untilCounted,
} from '../support/adapters.ts';
import { madeUpPosts, mentionsTea, referenceWindows } from '../support/reference.ts';

const scorer = await loadScorer('afinn');

/** The store, but with the first commits going wrong in the given ways. */
function withFaults(store, faults) {
  const commit = (change) => (faults.shift() ?? ((write) => write()))(() => store.commit(change));
  return new Proxy(store, { get: (_, name) => (name === 'commit' ? commit : store[name].bind(store)) });
}

forEachMode('the processor', (mode) => {
  it('counts each id once, the first winning, across a restart', async () => {
    const adapters = await openAdapters(mode);
    const { log, store, settings } = adapters;
    const tea = await createTag(settings, { query: 'tea' });
    const posts = madeUpPosts(3000);
    const first = startProcessor(adapters);
    await log.append('s', posts.slice(0, 2000));
    await untilCounted(adapters);
    await first.stop();
    await log.append('s', [...posts.slice(1000), ...posts.map((post) => ({ ...post, text: 'tea changed' }))]);
    await log.append('other', posts.slice(0, 5));
    startProcessor(adapters);
    await untilCounted(adapters);

    expect(await storedWindows(store, 's', tea.series)).toEqual(
      referenceWindows(posts, scorer, { matches: mentionsTea }),
    );
    expect(await store.stream('s')).toMatchObject({ posts: 3000, duplicates: 4000 });
    expect(await store.stream('other')).toMatchObject({ posts: 5, duplicates: 0 });
  });

  it('loses and doubles nothing when a commit fails, or lands without a reply', async () => {
    const adapters = await openAdapters(mode);
    const { log, store, settings } = adapters;
    const all = await createTag(settings, { query: '*' });
    const fail = () => Promise.reject(new Error('cut'));
    const faults = [fail, (write) => write().then(fail), (write) => write().then(write)];
    const { processor } = startProcessor({ log, store: withFaults(store, faults) });
    const posts = madeUpPosts(900);
    for (let at = 0; at < posts.length; at += 300) {
      await log.append('s', posts.slice(at, at + 300));
      await untilCounted(adapters);
    }
    await eventually(() => processor.problem() === undefined);

    expect(faults).toEqual([]);
    expect(await storedWindows(store, 's', all.series)).toEqual(referenceWindows(posts, scorer));
    const lines = await Promise.all((await store.outbox()).map(({ id }) => store.outboxLines(id)));
    const rows = lines
      .join('')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(rows.map(({ id }) => id).sort()).toEqual(posts.map(({ id }) => id).sort());
  });

  it('hands each post to the archive with its score and tags', async () => {
    const adapters = await openAdapters(mode, { partitions: 1 });
    for (const query of ['tea', '*', 'cake']) await createTag(adapters.settings, { query });
    const posts = [
      { id: '1', time: 5, text: 'awful "tea" 😡\n', likes: 3 },
      { id: '2', time: 6, text: '緑茶', lang: 'ja' },
    ];
    await adapters.log.append('s', posts);
    startProcessor(adapters);
    await untilCounted(adapters);
    const [batch] = await adapters.store.outbox();
    const [{ score }] = referenceWindows(posts, scorer)[0].samples;
    expect(batch).toMatchObject({ stream: 's', rows: 2, tagVersion: 3, model: scorer.name });
    expect(
      String(await adapters.store.outboxLines(batch.id))
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toEqual([
      { ...posts[0], score, sentiment: 'negative', tags: ['tea', 'all'] },
      { ...posts[1], tags: ['all'] },
    ]);
  });

  it('counts for a new tag at once, even if it never hears of the change', async () => {
    const adapters = await openAdapters(mode);
    const { log, store, settings } = adapters;
    const deaf = new Proxy(store, {
      get: (_, name) => (name === 'subscribe' ? () => () => {} : store[name].bind(store)),
    });
    startProcessor({ log, store: deaf });
    await log.append('s', [{ id: '1', time: 0, text: 'cake' }]);
    await untilCounted(adapters);
    const tea = await createTag(settings, { query: 'tea' });
    await log.append('s', [{ id: '2', time: 0, text: 'tea' }]);
    await untilCounted(adapters);
    expect(await storedWindows(store, 's', tea.series)).toMatchObject([{ count: 1 }]);
  });

  it('does not bring a deleted stream back, and forgets its ids', async () => {
    const adapters = await openAdapters(mode);
    const { log, store, settings } = adapters;
    const posts = madeUpPosts(50);
    await log.append('s', posts);
    await deleteStream('s', log, store, settings);
    startProcessor(adapters);
    await untilCounted(adapters);
    expect(await store.streams()).toEqual([]);
    for (const _round of [1, 2]) {
      await log.append('s', posts);
      await untilCounted(adapters);
      expect(await store.stream('s')).toMatchObject({ posts: 50, duplicates: 0 });
      await deleteStream('s', log, store, settings);
    }
  });
});

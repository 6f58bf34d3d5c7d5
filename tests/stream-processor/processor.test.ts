import { expect, it } from 'vitest';
import { fileOf } from '../../core/archive/damage.ts';
import { silentLogger } from '../../core/ports/logger.ts';
import { changeTag, createTag } from '../../core/settings/tags.ts';
import { deleteStream } from '../../core/streams/delete-stream.ts';
import { loadScorer } from '../../sentiment/load-scorer.ts';
import {
  eventually,
  forEachMode,
  openAdapters,
  startProcessor,
  storedWindows,
  untilArchived,
  untilCounted,
  withMethods,
} from '../support/adapters.ts';
import { outsideQuery } from '../support/history.ts';
import { madeUpPosts, mentionsTea, referenceWindows } from '../support/reference.ts';

const scorer = await loadScorer('afinn');

/** The store, but with the first commits going wrong in the given ways. */
function withFaults(store, faults) {
  const commit = (change) => (faults.shift() ?? ((write) => write()))(() => store.commit(change));
  return withMethods(store, { commit });
}

async function archivedRows(adapters, columns = 'id') {
  await untilArchived(adapters);
  const paths = (await adapters.store.segments()).map((segment) => `'${adapters.dataDir}/${fileOf(segment)}'`);
  return outsideQuery(`SELECT ${columns} FROM read_parquet([${paths}]) ORDER BY id`);
}

const idsOf = (posts) => posts.map(({ id }) => id).sort();
const brokenWriter = { write: () => Promise.reject(new Error('the archive is away')) };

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
    const { processor } = startProcessor({ ...adapters, store: withFaults(store, faults) });
    const posts = madeUpPosts(900);
    for (let at = 0; at < posts.length; at += 300) {
      await log.append('s', posts.slice(at, at + 300));
      await untilCounted(adapters);
    }
    await eventually(() => processor.problem() === undefined);

    expect(faults).toEqual([]);
    expect(await storedWindows(store, 's', all.series)).toEqual(referenceWindows(posts, scorer));
    expect(idsOf(await archivedRows(adapters))).toEqual(idsOf(posts));
  });

  it('counts on while the archive is away, and its successor rebuilds the rows from the log as they were scored', async () => {
    const adapters = await openAdapters(mode);
    const { log, store, settings } = adapters;
    for (const query of ['tea', '*', 'cake']) await createTag(settings, { query });
    const odd = [
      { id: '0', time: 5, text: 'awful "tea" 😡\n', likes: 3 },
      { id: '00', time: 6, text: '緑茶', lang: 'pl' },
    ];
    const posts = madeUpPosts(500);
    const first = startProcessor(adapters, { writer: brokenWriter });
    for (const batch of [odd, posts.slice(0, 300), posts.slice(200)]) {
      await log.append('s', batch);
      await untilCounted(adapters);
    }
    await first.stop();
    const notes = await Promise.all((await store.pendingBatches(99)).map(({ id }) => store.pendingNote(id)));
    expect(notes.length).toBeGreaterThan(2);
    expect(await store.segments()).toEqual([]);

    startProcessor(adapters, { model: 'default' });
    const rows = await archivedRows(adapters, 'id, text, score, sentiment, tags, model');
    expect(idsOf(rows)).toEqual(idsOf([...odd, ...posts]));
    const [{ score }] = referenceWindows(odd, scorer)[0].samples;
    expect(rows.slice(0, 2)).toEqual([
      { id: '0', text: odd[0].text, score, sentiment: 'negative', tags: ['tea', 'all'], model: scorer.name },
      { id: '00', text: '緑茶', score: null, sentiment: null, tags: ['all'], model: scorer.name },
    ]);
  });

  it('lists posts that left the log unarchived as a damaged segment', async () => {
    const adapters = await openAdapters(mode);
    const first = startProcessor(adapters, { writer: brokenWriter });
    await adapters.log.append('s', madeUpPosts(30));
    await untilCounted(adapters);
    await first.stop();
    const errors = [];
    const logger = { ...silentLogger, error: (message) => errors.push(message) };
    startProcessor({ ...adapters, log: withMethods(adapters.log, { reread: async () => [] }) }, { logger });
    await untilArchived(adapters);
    const segments = await adapters.store.segments();
    expect(segments.reduce((sum, { rows, damage }) => sum + (damage ? rows : 0), 0)).toBe(30);
    await expect.poll(() => errors[0]).toContain('left the log');
  });

  it('keeps its seen ids through changes of tags under load, and stays exact', async () => {
    const adapters = await openAdapters(mode, { partitions: 2 });
    const { log, store, settings } = adapters;
    const all = await createTag(settings, { query: '*' });
    let loads = 0;
    const seenFingerprints = (...args) => {
      loads++;
      return store.seenFingerprints(...args);
    };
    // Each change lands between the counting of a batch and its commit.
    const changes = [];
    const commit = async (change) => {
      await changes.shift()?.();
      return store.commit(change);
    };
    startProcessor({ ...adapters, store: withMethods(store, { seenFingerprints, commit }) });
    const posts = madeUpPosts(600);
    await log.append('s', posts.slice(0, 200));
    await untilCounted(adapters);
    const loadsAtFirst = loads;
    for (const [first, change] of [
      [150, () => changeTag(settings, all.id, { name: 'Everything' })],
      [350, () => createTag(settings, { query: 'tea' })],
    ]) {
      changes.push(change);
      await log.append('s', posts.slice(first, first + 250));
      await untilCounted(adapters);
    }
    expect([changes, loads]).toEqual([[], loadsAtFirst]);
    expect(await storedWindows(store, 's', all.series)).toEqual(referenceWindows(posts, scorer));
    expect(idsOf(await archivedRows(adapters))).toEqual(idsOf(posts));
  });

  it('counts for a new tag at once, even if it never hears of the change', async () => {
    const adapters = await openAdapters(mode);
    const { log, store, settings } = adapters;
    startProcessor({ ...adapters, store: withMethods(store, { subscribe: () => () => {} }) });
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

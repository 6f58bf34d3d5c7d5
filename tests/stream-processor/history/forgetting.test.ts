import { expect, onTestFinished, test, vi } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../core/base/time.ts';
import { createTag } from '../../../core/settings/tags.ts';
import { parseWindowRetention } from '../../../core/streams/retention.ts';
import { STEPS } from '../../../core/windows/steps.ts';
import { backfillPart } from '../../../stream-processor/history/backfill.ts';
import { Expirer } from '../../../stream-processor/history/expirer.ts';
import { Flusher } from '../../../stream-processor/history/flush.ts';
import { Purger } from '../../../stream-processor/history/purger.ts';
import { forEachMode } from '../../support/adapters.ts';
import { FOR_EVER, openPipeline, withMethods } from './pipeline.ts';

const aged = (id, age, more = {}) => ({ id, time: Date.now() - age, text: `good tea ${id}`, ...more });

async function openWithTea(mode) {
  const pipeline = await openPipeline(mode);
  const term = await pipeline.takeTerm();
  await createTag(pipeline.settings, { query: 'tea' });
  const tags = async () => (await pipeline.settings.read()).tags;
  return {
    ...pipeline,
    term,
    tags,
    flush: () => new Flusher(term).flush(),
    async expire(name, retention, age = 400 * DAY) {
      const stream = { ...(await pipeline.store.stream(name)), createdAt: Date.now() - age };
      await new Expirer(term, { ...FOR_EVER, ...retention }).sweepIfDue(
        stream,
        await pipeline.partsOf(name),
        await tags(),
      );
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
    await pipeline.flush();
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
    await pipeline.flush();
    await pipeline.expire('live', { xText: 20 * HOUR });
    expect(await pipeline.posts('live')).toMatchObject([
      { text: 'good tea other' },
      { id: 'old x', text: '', sentiment: 'positive', tags: ['tea'] },
      { text: 'good tea new x' },
    ]);
    await createTag(pipeline.settings, { query: '*' });
    for (const part of await pipeline.partsOf('live')) {
      await backfillPart(pipeline.term, part, await pipeline.settings.snapshot());
    }
    for (const step of STEPS) {
      for (const tagId of ['tea', 'all']) {
        expect(await pipeline.summary('live', step, tagId)).toEqual({ count: 3, samples: ['other', 'new x'] });
      }
    }
  });

  test('purges deleted posts and accounts, also one still on its way and one older than the archive', async () => {
    const pipeline = await openWithTea(mode);
    const { store, log, term } = pipeline;
    await pipeline.count('live', [
      aged('unarchived', 40 * DAY),
      aged('archived', HOUR),
      aged('at://did:plc:ann/app.bsky.feed.post/1', 2 * HOUR),
      aged('at://did:plc:ann/app.bsky.feed.post/2', 41 * DAY),
      aged('kept', 0, { text: 'awful tea' }),
    ]);
    await pipeline.flush();
    await pipeline.expire('live', { archive: 30 * DAY });
    await store.addDeletions('live', ['unarchived', 'archived', 'waiting', 'at://did:plc:ann/']);
    await pipeline.count('live', [aged('waiting', 0)]);
    const purge = async (purger) =>
      purger.purge({
        parts: await pipeline.partsOf('live'),
        tags: await pipeline.tags(),
        archivedSince: Date.now() - 30 * DAY,
      });

    const behind = withMethods(store, { offsets: async () => new Map(), outbox: async () => [] });
    expect(await new Purger({ ...term, store: behind }, log, 'live').isReady()).toBe(false);
    const purger = new Purger(term, log, 'live');
    expect(await purger.isReady()).toBe(false);
    await pipeline.flush();
    expect(await purger.isReady()).toBe(true);
    await purge(purger);
    expect(await pipeline.ids('live')).toEqual(['kept']);
    for (const step of STEPS) expect(await pipeline.summary('live', step)).toEqual({ count: 6, samples: ['kept'] });
    expect(await store.deletions('live', 10)).toHaveLength(4);

    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * MINUTE });
    onTestFinished(() => vi.useRealTimers());
    const later = new Purger(term, log, 'live');
    expect(await later.isReady()).toBe(true);
    vi.useRealTimers();
    await purge(later);
    expect(await store.deletions('live', 10)).toEqual([]);
  });
});

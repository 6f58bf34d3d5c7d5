import { describe, expect, it, onTestFinished } from 'vitest';
import { alertCollection, ruleCollection } from '../../../core/documents/alert-records.ts';
import { Collection } from '../../../core/documents/collection.ts';
import { silentLogger } from '../../../core/ports/logger.ts';
import { removeTag } from '../../../core/settings/removed-tags.ts';
import { createTag } from '../../../core/settings/tags.ts';
import { deleteStream } from '../../../core/streams/delete-stream.ts';
import { AlertStore } from '../../../stream-processor/alerts/alert-store.ts';
import { runAlerts } from '../../../stream-processor/alerts/run-alerts.ts';
import { Webhook } from '../../../stream-processor/alerts/webhooks.ts';
import { eventually, forEachMode, openAdapters, startProcessor } from '../../support/adapters.ts';
import { calmThenSpike } from '../../support/alerts.ts';
import { startWebhook } from '../../support/stand-ins/webhook.ts';

const NO_STORIES = { find: async () => [], read: async () => new Map() };

async function setUp({ mode = 'embedded', kind = 'live', failures = [], stories = NO_STORIES } = {}) {
  const adapters = await openAdapters(mode);
  const { log, store, settings } = adapters;
  const tag = await createTag(settings, { query: 'tea' });
  await store.createStream('s', kind);
  startProcessor(adapters);
  const webhook = await startWebhook(failures);
  const rig = { ...adapters, ...calmThenSpike(), tag, webhook, stories, replay: undefined };
  return Object.assign(rig, {
    alerts: async () => [...(await alertCollection(store).all()).values()],
    send: (posts) => log.append('s', posts),
    checked: (posts) =>
      eventually(async () => {
        const progress = await new Collection(store, '_alert-progress').get('s');
        return progress?.checkedUntil === posts.at(-1).time;
      }),
    start(urls = [webhook.url]) {
      const stopping = new AbortController();
      const webhooks = urls.map((url) => new Webhook(new URL(url)));
      const options = {
        log,
        store,
        files: adapters.files,
        settings,
        logger: silentLogger,
        stories,
        webhooks,
        publicUrl: 'https://pulse.example/',
      };
      const running = runAlerts({ ...options, replayInto: async () => rig.replay }, stopping.signal).catch((error) => {
        if (!stopping.signal.aborted) throw error;
      });
      const stop = () => {
        stopping.abort();
        return running;
      };
      onTestFinished(stop);
      return stop;
    },
  });
}

forEachMode('alerts', (mode) => {
  it('fires once, and is not sent again after a restart', async () => {
    const rig = await setUp({ mode });
    const stop = rig.start();
    await rig.send(rig.calm);
    await rig.checked(rig.calm);
    expect(await rig.alerts()).toEqual([]);
    await rig.send(rig.spike.slice(0, 100));
    await expect.poll(rig.alerts).toMatchObject([{ kind: 'volume_spike', tagId: rig.tag.id, delivery: 'sent' }]);
    await stop();

    rig.start();
    await rig.send(rig.spike.slice(100));
    await rig.checked(rig.spike);
    expect(await rig.alerts()).toHaveLength(1);
    expect(rig.webhook.attempts).toBe(1);
  });

  it('is stored by only one of two leaders that see it a moment apart', async () => {
    const { store } = await openAdapters(mode);
    const stores = [await AlertStore.open(store), await AlertStore.open(store)];
    const alert = { stream: 's', streamCreatedAt: 1, series: 1, kind: 'volume_spike' };
    const fired = await Promise.all(stores.map((alerts, index) => alerts.fire({ ...alert, to: 5000 * (index + 1) })));
    expect(fired.sort()).toEqual([false, true]);
    expect(stores[0].lastAlerts(alert)).toEqual(stores[1].lastAlerts(alert));
  });
});

describe('alerts', () => {
  it('are retried across a restart, without repeating them to a webhook that took them', async () => {
    const failures = Array(100).fill(503);
    const rig = await setUp({ failures });
    const healthy = await startWebhook();
    const urls = [rig.webhook.url, healthy.url];
    const stop = rig.start(urls);
    await rig.send([...rig.calm, ...rig.spike]);
    await expect.poll(() => rig.webhook.attempts).toBeGreaterThan(1);
    await stop();
    failures.length = 0;
    rig.start(urls);
    await expect.poll(rig.alerts).toMatchObject([{ delivery: 'sent' }]);
    expect([rig.webhook.taken.length, healthy.taken.length]).toEqual([1, 1]);
  });

  it('go out without their stories when the archive does not answer', async () => {
    const never = () => new Promise(() => {});
    const rig = await setUp({ stories: { find: never, read: never } });
    await rig.send([...rig.calm, ...rig.spike]);
    rig.start();
    await expect.poll(rig.alerts).toMatchObject([{ delivery: 'sent', awaitsStories: true }]);
    expect(rig.webhook.taken[0].alert).not.toHaveProperty('stories');
  });

  it('fail at once on a webhook that is gone', async () => {
    const rig = await setUp({ failures: [404] });
    await rig.send([...rig.calm, ...rig.spike]);
    rig.start();
    await expect.poll(rig.alerts).toMatchObject([{ delivery: 'failed' }]);
    expect(rig.webhook.attempts).toBe(1);
  });

  it.each([
    ['a replay', 'replay', { active: false, ordered: false, sendAlerts: false }, 'none'],
    ['a replay that asks', 'replay', { active: false, ordered: false, sendAlerts: true }, 'sent'],
    ['a replay into a live stream', 'live', { active: false, reportedAt: Infinity, sendAlerts: false }, 'none'],
    ['the demo', 'demo', undefined, 'none'],
  ])('of %s are listed, with the delivery that it calls for', async (_, kind, replay, delivery) => {
    const rig = await setUp({ kind });
    rig.replay = replay;
    await rig.send([...rig.calm, ...rig.spike]);
    rig.start();
    await expect.poll(rig.alerts).toMatchObject([{ delivery }]);
    expect(rig.webhook.attempts).toBe(delivery === 'sent' ? 1 : 0);
  });

  it('wait for an unordered replay to end, since its windows fill in any order', async () => {
    const rig = await setUp({ kind: 'replay' });
    let asked = 0;
    let active = true;
    const standing = () => {
      asked++;
      return { active, ordered: false, sendAlerts: false };
    };
    Object.defineProperty(rig, 'replay', { get: standing });
    await rig.send([rig.calm[0], ...rig.calm.slice(-120)]);
    rig.start();
    await eventually(() => asked >= 2);
    await rig.send(rig.calm);
    active = false;
    await rig.checked(rig.calm);
    expect(await rig.alerts()).toEqual([]);
  });

  it('do not take the first posts of a new tag for a spike', async () => {
    const rig = await setUp();
    rig.start();
    await rig.send(rig.calm);
    await rig.checked(rig.calm);
    await createTag(rig.settings, { query: 'tea OR coffee' });
    await rig.send(rig.spike);
    await rig.checked(rig.spike);
    expect(await rig.alerts()).toMatchObject([{ tagId: rig.tag.id }]);
  });

  it('go with their stream, and rules with their tag', async () => {
    const rig = await setUp();
    await ruleCollection(rig.store).set(rig.tag.id, { webhook: false });
    await rig.send([...rig.calm, ...rig.spike]);
    rig.start();
    await expect.poll(rig.alerts).toMatchObject([{ delivery: 'none' }]);
    await deleteStream('s', rig.log, rig.store, rig.settings);
    await removeTag(rig.store, rig.settings, rig.tag.id);
    await expect.poll(rig.alerts).toEqual([]);
    await expect.poll(() => ruleCollection(rig.store).get(rig.tag.id)).toBeUndefined();
  });
});

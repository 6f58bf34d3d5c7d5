import { join } from 'node:path';
import kafkajs from 'kafkajs';
import { expect, it, onTestFinished } from 'vitest';
import { BacklogWatch } from '../../api/live/backlog-watch.ts';
import { fileOf } from '../../core/archive/damage.ts';
import { sleep } from '../../core/base/time.ts';
import { silentLogger } from '../../core/ports/logger.ts';
import { noMeters } from '../../core/ports/meters.ts';
import { createTag } from '../../core/settings/tags.ts';
import { readFineProgress } from '../../core/streams/progress.ts';
import { loadScorer } from '../../sentiment/load-scorer.ts';
import { createClient } from '../../storage/kafka/kafka-client.ts';
import { KafkaLog } from '../../storage/kafka/kafka-log.ts';
import { SqliteLog } from '../../storage/sqlite/sqlite-log.ts';
import {
  eventually,
  forEachMode,
  kafkaSettings,
  openAdapters,
  startProcessor,
  storedWindows,
  untilArchived,
  untilCounted,
  withMethods,
} from '../support/adapters.ts';
import { tempDir } from '../support/cli.ts';
import { outsideQuery } from '../support/history.ts';
import { DUTCH, ENGLISH, POLISH } from '../support/languages.ts';
import { madeUpPosts, mentionsTea, referenceWindows } from '../support/reference.ts';
import { describeWithServices } from '../support/services.ts';

const afinn = await loadScorer('afinn');
const verdictOf = ({ text }) => ({ score: (text.length % 10) / 10, label: 'positive' });
const never = () => new Promise(() => {});

/** A scorer whose classifier covers all but Dutch. `before` runs ahead of each of its calls. */
function withClassifier(before = (_call) => undefined) {
  const calls = [];
  const classifier = {
    name: 'slow "one"',
    covers: (lang) => lang !== 'nl',
    async classify(passages) {
      await before(calls.push(passages));
      return passages.map(verdictOf);
    },
  };
  const scorer = withMethods(afinn, { classifier });
  return { calls, scorers: async (model) => (model === undefined ? scorer : afinn) };
}

async function openWithTag(mode, partitions = 1) {
  const adapters = await openAdapters(mode, { partitions });
  const { series } = await createTag(adapters.settings, { query: 'tea' });
  return {
    ...adapters,
    counted: async () => (await adapters.store.stream('s'))?.posts ?? 0,
    async expectClassified(posts) {
      const reference = { covers: (lang) => lang !== 'nl', score: verdictOf };
      expect(await storedWindows(adapters.store, 's', series)).toEqual(
        referenceWindows(posts, reference, { matches: mentionsTea }),
      );
    },
  };
}

forEachMode('a classifier', (mode) => {
  it('scores the matched posts of one record over many commits, exactly, across a stop and a rebuild', async () => {
    const adapters = await openWithTag(mode);
    const { log, store } = adapters;
    const named = Object.entries({ a: `tea ${POLISH}`, b: `tea ${DUTCH}`, c: ENGLISH, d: POLISH });
    const posts = [...madeUpPosts(1200), ...named.map(([id, text]) => ({ id, time: 5, text }))];
    await log.append('s', [...posts.slice(0, 50), ...posts]);
    expect(await log.ends()).toEqual([1]);

    const writer = { write: () => Promise.reject(new Error('the archive is away')) };
    const stuck = withClassifier((call) => call === 2 && never());
    const first = startProcessor(adapters, { scorers: stuck.scorers, writer });
    await eventually(async () => stuck.calls.length === 2 && (await adapters.counted()) > 0);
    await first.stop();
    expect(await adapters.counted()).toBeLessThan(600);
    expect(first.processor.problem()).toBeUndefined();
    const { posts: counted, duplicates } = await store.stream('s');
    expect(await readFineProgress(log, store)).toMatchObject({ lag: 1, countedLines: counted + duplicates });

    const working = withClassifier();
    let metered = 0;
    const meters = { ...noMeters, classified: (_model, count) => (metered += count) };
    const second = startProcessor(adapters, { scorers: working.scorers, writer, meters });
    await untilCounted(adapters);
    await second.stop();
    await adapters.expectClassified(posts);
    expect(await store.stream('s')).toMatchObject({ posts: 1204, duplicates: 50 });
    const matched = posts.filter(mentionsTea).length - 1;
    expect([stuck.calls[0].length + working.calls.flat().length, stuck.calls[0].length + metered]).toEqual([
      matched,
      matched,
    ]);
    expect(working.calls.flat()).toContainEqual({ text: `tea ${POLISH}`, lang: 'pl' });

    startProcessor(adapters);
    await untilArchived(adapters);
    const paths = (await store.segments()).map((segment) => `'${adapters.dataDir}/${fileOf(segment)}'`);
    const rows = await outsideQuery(
      `SELECT id, text, model, score, detectedLang FROM read_parquet([${paths}]) ORDER BY id`,
    );
    expect(rows.map(({ id }) => id)).toEqual(posts.map(({ id }) => id).sort());
    expect(rows.filter(({ model }) => model !== 'afinn')).toMatchObject(
      rows
        .filter((row) => mentionsTea(row) && row.id !== 'b')
        .map((row) => ({ id: row.id, model: 'slow "one"', score: verdictOf(row).score })),
    );
    expect(rows.slice(-4)).toMatchObject([
      { detectedLang: 'pl' },
      { detectedLang: 'nl', score: null },
      { detectedLang: 'en', score: expect.any(Number) },
      { detectedLang: 'pl', score: null },
    ]);
  });

  it('pauses counting while it fails, says so, and loses nothing', async () => {
    const adapters = await openWithTag(mode);
    let isBroken = true;
    const { scorers } = withClassifier((call) => call > 1 && isBroken && Promise.reject(new Error('out of memory')));
    const warnings = [];
    const logger = { ...silentLogger, warn: (message) => warnings.push(message) };
    const { processor } = startProcessor(adapters, { scorers, logger });
    const posts = madeUpPosts(1000);
    await adapters.log.append('s', posts);
    const backlog = new BacklogWatch(adapters.log, adapters.store);
    await eventually(() => backlog.look().then(() => backlog.status.slowModel));
    expect(backlog.status.slowModel.name).toBe('slow "one"');
    expect(processor.problem()).toBe('The model slow "one" failed: out of memory');
    expect(warnings).toEqual([`Counting is paused: ${processor.problem()}`]);

    isBroken = false;
    await untilCounted(adapters);
    await adapters.expectClassified(posts);
    expect(await adapters.store.stream('s')).toMatchObject({ posts: 1000, duplicates: 0 });
    await expect.poll(() => processor.problem()).toBeUndefined();
    await backlog.look();
    expect(backlog.status).toEqual({ behindSeconds: 0 });
  });

  it('is not waited for once another model is chosen', async () => {
    const adapters = await openWithTag(mode);
    const { scorers, calls } = withClassifier((call) => call === 2 && never());
    startProcessor(adapters, { scorers });
    await adapters.log.append('s', madeUpPosts(1000));
    await eventually(() => calls.length === 2);
    await adapters.settings.update((settings) => ({ ...settings, model: 'afinn' }));
    await untilCounted(adapters);
    expect(await adapters.store.stream('s')).toMatchObject({ posts: 1000, duplicates: 0 });
  });
});

it('skips nothing of a new record that takes the place of one that was counted in part', async () => {
  const adapters = await openWithTag('embedded');
  await adapters.log.append('s', madeUpPosts(1000));
  const first = startProcessor(adapters, { scorers: withClassifier((call) => call === 2 && never()).scorers });
  await eventually(adapters.counted);
  await first.stop();
  const before = await adapters.counted();

  const log = new SqliteLog(join(tempDir(), 'log.sqlite'));
  onTestFinished(() => log.close());
  await log.append('s', madeUpPosts(1000, { seed: 2 }));
  startProcessor({ ...adapters, log });
  await untilCounted({ ...adapters, log });
  expect(await adapters.counted()).toBe(before + 1000);
});

describeWithServices('a classifier that is stuck with a backlog in Kafka', () => {
  it("keeps its session, and shares out partitions with an outside producer's large records", async () => {
    const adapters = await openWithTag('distributed', 2);
    const settings = kafkaSettings(adapters.namespace, 2);
    const client = createClient(settings);
    const [producer, admin] = [
      client.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner }),
      client.admin(),
    ];
    await Promise.all([producer.connect(), admin.connect()]);
    onTestFinished(() => Promise.all([producer.disconnect(), admin.disconnect()]));
    const members = async () =>
      (await admin.describeGroups([`${adapters.namespace}.processors`])).groups[0].members.map(
        ({ memberId }) => memberId,
      );

    const posts = madeUpPosts(2400);
    const lines = posts.slice(0, 1600).map((post) => JSON.stringify({ ...post, stream: 's' }));
    const value = [...lines, 'not JSON'].join('\n');
    await producer.send({ topic: `${adapters.namespace}.posts`, messages: [{ partition: 0, value }] });
    let release: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    const stuck = withClassifier((call) => call === 2 && released);
    startProcessor(adapters, { scorers: stuck.scorers });
    await eventually(() => stuck.calls.length === 2);
    const [member] = await members();
    // These fill the reader's queue, and outlast the session's seven seconds.
    for (let at = 1600; at < posts.length; at += 100) {
      await adapters.log.append('s', posts.slice(at, at + 100));
      await sleep(1100);
    }
    expect(await members()).toEqual([member]);

    const log = await KafkaLog.open(settings, silentLogger);
    onTestFinished(() => log.close());
    const before = await adapters.counted();
    startProcessor({ ...adapters, log }, { scorers: withClassifier().scorers });
    await eventually(async () => (await adapters.counted()) > before);
    expect(await members()).toEqual(expect.arrayContaining([member, expect.not.stringContaining(member)]));

    release();
    await eventually(async () => (await adapters.counted()) >= posts.length);
    await untilCounted(adapters);
    await adapters.expectClassified(posts);
    expect(await adapters.counted()).toBe(posts.length);
    expect(await adapters.store.deadLetters()).toMatchObject([{ excerpt: 'not JSON' }]);
  });
});

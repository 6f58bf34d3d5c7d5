import { createRequire } from 'node:module';
import kafkajs from 'kafkajs';
import { expect, it, onTestFinished } from 'vitest';
import { createTag } from '../../core/settings/tags.ts';
import { loadScorer } from '../../sentiment/load-scorer.ts';
import { stopIdleTimerLoop } from '../../storage/kafka/idle-timer.ts';
import { createClient } from '../../storage/kafka/kafka-client.ts';
import { kafkaSettings, openAdapters, startProcessor, storedWindows, untilCounted } from '../support/adapters.ts';
import { madeUpPosts, referenceWindows } from '../support/reference.ts';
import { describeWithServices } from '../support/services.ts';

const scorer = await loadScorer('afinn');
const linesOf = (posts) => posts.map((post) => JSON.stringify(post)).join('\n');

async function connect(client) {
  await client.connect();
  onTestFinished(() => client.disconnect());
  return client;
}

async function openTopic(partitions = 3) {
  const adapters = await openAdapters('distributed', { partitions });
  const kafka = createClient(kafkaSettings(adapters.namespace));
  const options = { createPartitioner: kafkajs.Partitioners.DefaultPartitioner };
  const producer = await connect(kafka.producer(options));
  const topic = `${adapters.namespace}.posts`;
  const { series } = await createTag(adapters.settings, { query: '*' });
  const send = (messages, compression = undefined) => producer.send({ topic, messages, compression });
  return { ...adapters, kafka, options, topic, series, send };
}

describeWithServices('records from outside producers', () => {
  it.each([1, 5])('count once wherever they land, on %i partitions', async (partitions) => {
    const topic = await openTopic(partitions);
    const posts = madeUpPosts(300);
    const withIsoTime = (post) => ({ ...post, time: new Date(post.time).toISOString() });
    await topic.send(posts.slice(0, 100).map((post) => ({ value: JSON.stringify(withIsoTime(post)), partition: 0 })));
    await topic.send([{ value: `${linesOf(posts.slice(50, 299))}\r\n\n`, partition: partitions - 1 }]);
    await topic.send([{ value: JSON.stringify(posts[299], null, 2) }]);
    await topic.log.append('live', posts.slice(0, 20));
    await topic.send([
      { value: '{"text":"a"}\n{"text":"a"}', headers: { stream: 'named' } },
      { value: '{"text":"a","stream":"named"}' },
    ]);
    startProcessor(topic);
    await untilCounted(topic);
    expect(await storedWindows(topic.store, 'live', topic.series)).toEqual(referenceWindows(posts, scorer));
    expect(await topic.store.stream('named')).toMatchObject({ posts: 3 });
  });

  it('are read in every compression', async () => {
    const topic = await openTopic(1);
    const admin = await connect(topic.kafka.admin());
    const codecs = ['gzip', 'snappy', 'lz4', 'zstd'];
    for (const [seed, value] of codecs.entries()) {
      // The broker recompresses, so these bytes come from Kafka's own codecs.
      const resource = { type: kafkajs.ConfigResourceTypes.TOPIC, name: topic.topic };
      await admin.alterConfigs({ resources: [{ ...resource, configEntries: [{ name: 'compression.type', value }] }] });
      const described = () =>
        admin.describeConfigs({ resources: [{ ...resource, configNames: ['compression.type'] }] });
      await expect.poll(async () => (await described()).resources[0].configEntries[0].configValue).toBe(value);
      await topic.send([{ value: linesOf(madeUpPosts(3000, { seed })) }]);
    }
    startProcessor(topic);
    await untilCounted(topic);
    expect(await topic.store.deadLetters()).toEqual([]);
    expect(await topic.store.stream('live')).toMatchObject({ posts: 12_000 });
  });

  it('go to the dead letters when they are bad, and stop nothing', async () => {
    const topic = await openTopic(1);
    const bad = ['not json', '[1]', '{"id":"x","text":5}', Buffer.from([0xff, 0xfe]), '{"text":"a","stream":"../x"}'];
    await topic.send([...bad.map((value) => ({ value })), { value: null }]);
    await topic.send([{ value: '{"id":1}', headers: { 'tagpulse-format': '1', stream: 'live' } }]);
    await topic.send([{ value: Buffer.alloc(70 * 1024 * 1024, 'x') }], kafkajs.CompressionTypes.GZIP);
    await topic.send([{ value: 'broken\n{"text":"fine"}' }]);
    startProcessor(topic);
    await untilCounted(topic);
    const letters = (await topic.store.deadLetters()).sort((a, b) => a.offset - b.offset);
    expect(letters.map(({ offset }) => offset)).toEqual([0, 1, 2, 3, 4, 6, 7, 8]);
    expect(letters[0]).toMatchObject({ reason: 'the line is not valid JSON', excerpt: 'not json' });
    expect(letters[6].reason).toContain('compressed batch');
    expect(await topic.store.streams()).toMatchObject([{ name: 'live', posts: 1 }]);
  });

  it('count only if their transaction commits', async () => {
    const topic = await openTopic(1);
    startProcessor(topic);
    const options = { ...topic.options, transactionalId: topic.topic, idempotent: true, retry: { retries: 20 } };
    const producer = await connect(topic.kafka.producer(options));
    for (const ending of ['commit', 'abort']) {
      const transaction = await producer.transaction();
      await transaction.send({ topic: topic.topic, messages: [{ value: JSON.stringify({ text: ending }) }] });
      await transaction[ending]();
    }
    await expect.poll(() => topic.store.offsets()).toEqual(new Map([[0, 4]]));
    expect(await topic.store.stream('live')).toMatchObject({ posts: 1 });
  });

  it('stop the processor, uncounted, when they are of a newer format', async () => {
    const topic = await openTopic(1);
    await topic.send([{ value: '{"text":"a"}', headers: { 'tagpulse-format': '2', stream: 'live' } }]);
    const { processor } = startProcessor(topic);
    await expect.poll(() => processor.problem()).toContain('format version 2');
    expect(await topic.store.offsets()).toEqual(new Map());
  });
});

it('leaves an idle Kafka connection without a timer, but not one with waiting requests', () => {
  stopIdleTimerLoop();
  const RequestQueue = createRequire(import.meta.url)('kafkajs/src/network/requestQueue');
  const queue = new RequestQueue({ logger: { debug() {} } });
  queue.scheduleCheckPendingRequests();
  expect(queue.throttleCheckTimeoutId).toBeNull();
  queue.pending.push({});
  queue.scheduleCheckPendingRequests();
  expect(queue.throttleCheckTimeoutId).not.toBeNull();
  clearTimeout(queue.throttleCheckTimeoutId);
});

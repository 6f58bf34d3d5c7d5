import type { ConnectionOptions } from 'node:tls';
import kafkajs, { type Admin, type Kafka, type SASLOptions } from 'kafkajs';
import { messageOf, TagpulseError } from '../../core/base/errors.ts';
import { MINUTE, sleep } from '../../core/base/time.ts';
import { registerCodecs } from './codecs.ts';
import { stopIdleTimerLoop } from './idle-timer.ts';

export const FORMAT_HEADER = 'tagpulse-format';
export const STREAM_HEADER = 'stream';

export interface KafkaSettings {
  brokers: string[];
  namespace: string;
  /** These three apply when the topic is made. */
  partitions: number;
  replicas?: number;
  retentionMs: number;
  tls?: ConnectionOptions;
  sasl?: SASLOptions;
}

export function topicOf({ namespace }: KafkaSettings): string {
  return `${namespace}.posts`;
}

export function createClient({ brokers, tls, sasl }: KafkaSettings): Kafka {
  stopIdleTimerLoop();
  registerCodecs();
  return new kafkajs.Kafka({
    clientId: 'tagpulse',
    brokers,
    ssl: tls,
    // kafkajs adds a function to this object, and the settings must stay fit to pass to a thread.
    sasl: sasl && { ...sasl },
    logLevel: kafkajs.logLevel.NOTHING,
    connectionTimeout: 3000,
    requestTimeout: 15_000,
    // Callers retry for as long as suits them, so the client gives up soon.
    retry: { retries: 2, initialRetryTime: 100, maxRetryTime: 1000, factor: 0.2, multiplier: 2 },
  });
}

export function kafkaError(settings: KafkaSettings, error: unknown): TagpulseError {
  if (error instanceof TagpulseError) return error;
  const reason = messageOf(error).split('\n')[0];
  return new TagpulseError('unavailable', `Kafka at ${settings.brokers.join(',')} is unavailable: ${reason}`, {
    cause: error,
  });
}

/** Makes the topic if it is new, waits for its leaders, and returns how many partitions it has. */
export async function ensureTopic(admin: Admin, settings: KafkaSettings): Promise<number> {
  const topic = topicOf(settings);
  if (!(await admin.listTopics()).includes(topic)) await createTopic(admin, settings);
  for (let attempt = 0; attempt < 100; attempt++) {
    // A KRaft broker may not know a new topic yet, and says so with an error.
    const metadata = await admin.fetchTopicMetadata({ topics: [topic] }).catch(() => undefined);
    const partitions = metadata?.topics[0].partitions;
    if (partitions?.every(({ leader }) => leader >= 0)) {
      // A leader is named before it takes requests, so only its answer shows that it is ready.
      const offsets = await admin.fetchTopicOffsets(topic).catch(() => undefined);
      if (offsets?.length === partitions.length) return partitions.length;
    }
    await sleep(100);
  }
  throw new Error(`the topic ${topic} has a partition with no leader`);
}

async function createTopic(admin: Admin, settings: KafkaSettings): Promise<void> {
  const { brokers } = await admin.describeCluster();
  const replicationFactor = settings.replicas ?? Math.min(3, brokers.length);
  if (replicationFactor > brokers.length)
    throw new Error(`${replicationFactor} replicas need more than ${brokers.length} brokers`);
  const config = {
    'retention.ms': Number.isFinite(settings.retentionMs) ? Math.round(settings.retentionMs) : -1,
    // Kafka deletes only closed segments, so this bounds how long a record outlives its retention.
    'segment.ms': 30 * MINUTE,
    'min.insync.replicas': replicationFactor >= 3 ? 2 : 1,
  };
  const configEntries = Object.entries(config).map(([name, value]) => ({ name, value: String(value) }));
  const topic = { topic: topicOf(settings), numPartitions: settings.partitions, replicationFactor, configEntries };
  await admin.createTopics({ waitForLeaders: false, topics: [topic] });
}

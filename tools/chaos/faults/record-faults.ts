import { LIVE_STREAM } from '../../../core/streams/stream.ts';
import { kafkaJavaArgs } from '../../services/kafka-jars.ts';
import { runProgram } from '../../services/programs.ts';
import { NAMESPACE } from '../installation.ts';
import { toJsonLines } from '../made-up-posts.ts';
import { writeRecord } from '../outside-client.ts';
import type { Trial } from '../trial.ts';
import type { Fault } from './fault.ts';

const TOPIC = `${NAMESPACE}.posts`;

/** Each must become one dead letter. */
async function sendBadRecords(trial: Trial, values: Array<Buffer | string>): Promise<number> {
  for (const value of values) {
    const key = String(trial.random.below(1000));
    trial.reference.badRecords.push(await writeRecord(trial.installation.cluster.kafka, TOPIC, { key, value }));
  }
  return trial.recovery();
}

function sendGarbage(trial: Trial): Promise<number> {
  const noise = Buffer.from(Array.from({ length: 300 }, () => 32 + trial.random.below(224)));
  return sendBadRecords(trial, [noise, '{"id": "cut", "text": "tea', '[1, 2]', 'null', '{"id": "x", "text": 5}']);
}

/** The second passes the broker's limit only because it is compressed. */
function sendOversized(trial: Trial): Promise<number> {
  const post = (bytes: number): string => JSON.stringify({ id: 'big', time: 0, text: 'tea '.repeat(bytes / 4) });
  return sendBadRecords(trial, [post(900_000), post(20_000_000)]);
}

/** Good posts from Kafka's own Java producer, so the framing is that of real clients. */
function sendCompressed(codec: string): Fault {
  async function inject(trial: Trial): Promise<number> {
    const posts = trial.extraPosts.make(200);
    const server = ['--bootstrap-server', trial.installation.cluster.kafka.address];
    const producer = [
      'org.apache.kafka.tools.ConsoleProducer',
      ...server,
      '--topic',
      TOPIC,
      '--compression-codec',
      codec,
    ];
    await runProgram('java', [...(await kafkaJavaArgs()), ...producer], toJsonLines(posts));
    trial.reference.accept(LIVE_STREAM, posts);
    return trial.recovery();
  }
  return { name: `${codec}-records`, weights: { 'one-broker': 1 }, inject };
}

export const RECORD_FAULTS: Fault[] = [
  { name: 'garbage-records', weights: { 'one-broker': 3 }, inject: sendGarbage },
  { name: 'oversized-records', weights: { 'one-broker': 2 }, inject: sendOversized },
  ...['gzip', 'snappy', 'lz4', 'zstd'].map(sendCompressed),
];

import type { CuttingProxy } from '../cutting-proxy.ts';
import type { Trial } from '../trial.ts';
import { waitFor } from '../wait-for.ts';
import type { Fault } from './fault.ts';

const KAFKA_PRODUCE = 0;

export async function cutReply(
  trial: Trial,
  proxies: CuttingProxy[],
  isWrite: (request: Buffer) => boolean,
): Promise<number> {
  const cuts = (): number => proxies.reduce((sum, proxy) => sum + proxy.cuts, 0);
  const before = cuts();
  for (const proxy of proxies) proxy.cutAfter = isWrite;
  await waitFor('a write whose reply can be cut', () => cuts() > before);
  for (const proxy of proxies) proxy.cutAfter = undefined;
  return trial.recovery();
}

/** A Kafka request starts with its length and then its kind. */
function isProduce(request: Buffer): boolean {
  return request.length > 200 && request.readInt16BE(4) === KAFKA_PRODUCE;
}

function cutRedisReply(marker: string): Fault['inject'] {
  return (trial) => cutReply(trial, [trial.installation.cluster.redisProxy], (request) => request.includes(marker));
}

export const CONNECTION_FAULTS: Fault[] = [
  {
    name: 'cut-http-reply',
    weights: { embedded: 3, 'one-broker': 2 },
    inject: (trial) => cutReply(trial, [trial.httpProxy], (request) => request.includes('POST /')),
  },
  {
    name: 'cut-kafka-reply',
    weights: { 'one-broker': 5, 'three-brokers': 2 },
    inject: (trial) => cutReply(trial, trial.installation.cluster.kafkaProxies, isProduce),
  },
  // Only a commit of windows carries the load's ids, and only a segment's entry has this field.
  { name: 'cut-commit-reply', weights: { 'one-broker': 7, 'three-brokers': 1 }, inject: cutRedisReply('post-') },
  { name: 'cut-archive-reply', weights: { 'one-broker': 4, s3: 1 }, inject: cutRedisReply('"fileBytes":') },
];

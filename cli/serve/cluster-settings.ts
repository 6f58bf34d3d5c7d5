import { readFileSync } from 'node:fs';
import type { OptionValues } from 'commander';
import { messageOf } from '../../core/base/errors.ts';
import type { KafkaSettings } from '../../storage/kafka/kafka-client.ts';
import type { RedisSettings } from '../../storage/redis/redis-connection.ts';
import { invalidSetting } from '../option-values.ts';

function readPem(flag: string, file: string | undefined): string | undefined {
  try {
    return file === undefined ? undefined : readFileSync(file, 'utf8');
  } catch (error) {
    throw invalidSetting(`Cannot read ${flag}: ${messageOf(error)}`);
  }
}

export function toKafkaSettings(options: OptionValues): KafkaSettings {
  const brokers = String(options.kafka)
    .split(',')
    .map((broker) => broker.trim());
  if (!brokers.every((broker) => /^[\w.-]+:\d{1,5}$/.test(broker) && Number(broker.split(':')[1]) < 65_536)) {
    throw invalidSetting('--kafka takes brokers as host:port, separated by commas');
  }
  const { kafkaSasl: mechanism, kafkaUsername: username, kafkaPassword: password } = options;
  if ([mechanism, username, password].some(Boolean) && ![mechanism, username, password].every(Boolean)) {
    throw invalidSetting('--kafka-sasl, --kafka-username and --kafka-password go together');
  }
  if (!options.kafkaCert !== !options.kafkaKey) throw invalidSetting('--kafka-cert and --kafka-key go together');
  const tls = {
    ca: readPem('--kafka-ca', options.kafkaCa),
    cert: readPem('--kafka-cert', options.kafkaCert),
    key: readPem('--kafka-key', options.kafkaKey),
  };
  return {
    brokers,
    namespace: options.namespace,
    partitions: options.partitions,
    replicas: options.kafkaReplicas,
    retentionMs: options.retainLog,
    tls: options.kafkaTls || tls.ca || tls.cert ? tls : undefined,
    sasl: mechanism ? { mechanism, username, password } : undefined,
  };
}

/** Messages leave the address out, since it may hold a password. */
export function toRedisSettings({ redis: url, redisCa, namespace }: OptionValues): RedisSettings {
  const protocol = URL.parse(url)?.protocol;
  if (protocol !== 'redis:' && protocol !== 'rediss:')
    throw invalidSetting('--redis takes an address such as redis://127.0.0.1:6379');
  if (redisCa && protocol !== 'rediss:') throw invalidSetting('--redis-ca needs a rediss:// address');
  return { url, namespace, ca: readPem('--redis-ca', redisCa) };
}

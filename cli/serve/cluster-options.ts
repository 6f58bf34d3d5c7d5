import { InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../../core/base/errors.ts';
import { HOUR, parseDuration } from '../../core/base/time.ts';
import type { ClusterSettings } from '../../service/settings.ts';
import { invalidSetting, readOptionFile, wholeNumber } from '../option-values.ts';

const SASL_MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512'] as const;

export interface ClusterFlags {
  namespace: string;
  kafka?: string;
  redis?: string;
  partitions: number;
  kafkaReplicas?: number;
  retainLog: number;
  kafkaTls?: boolean;
  kafkaCa?: string;
  kafkaCert?: string;
  kafkaKey?: string;
  kafkaSasl?: (typeof SASL_MECHANISMS)[number];
  kafkaUsername?: string;
  kafkaPassword?: string;
  redisCa?: string;
}

function matching(form: RegExp, rule: string): (text: string) => string {
  return (text) => {
    if (form.test(text)) return text;
    throw new InvalidArgumentError(rule);
  };
}

function duration(text: string): number {
  try {
    return parseDuration(text);
  } catch (error) {
    throw new InvalidArgumentError(`${messageOf(error)}.`);
  }
}

export const clusterOptions: Option[] = [
  new Option('--namespace <name>', 'separates installations that share Kafka and Redis')
    .default('tagpulse')
    .argParser(matching(/^[A-Za-z\d][\w.-]{0,99}$/, 'It must have 1 to 100 ASCII letters, digits, "_", "." or "-".')),
  new Option('--kafka <brokers>', 'comma-separated host:port of Kafka brokers; needs --redis'),
  new Option('--redis <url>', 'a redis:// or rediss:// address; needs --kafka'),
  new Option('--partitions <count>', 'of a new topic: the most processors that can share the work')
    .default(4)
    .argParser(wholeNumber(1, 256)),
  new Option('--kafka-replicas <count>', 'of a new topic (default: one a broker, up to 3)').argParser(
    wholeNumber(1, 32),
  ),
  new Option('--retain-log <duration>', 'how long a new topic keeps records')
    .default(23 * HOUR, '23h')
    .argParser(duration),
  new Option('--kafka-tls', 'connect to Kafka with TLS'),
  new Option('--kafka-ca <file>', "the authority that signed the brokers' certificates; implies TLS"),
  new Option('--kafka-cert <file>', 'a client certificate; implies TLS'),
  new Option('--kafka-key <file>', "the client certificate's key"),
  new Option('--kafka-sasl <mechanism>', 'sign in to Kafka').choices(SASL_MECHANISMS),
  new Option('--kafka-username <name>', 'for --kafka-sasl'),
  new Option('--kafka-password <password>', 'for --kafka-sasl; prefer the variable'),
  new Option('--redis-ca <file>', "the authority that signed a rediss:// server's certificate"),
];

/** Undefined for the embedded mode. */
export function toClusterSettings(flags: ClusterFlags): ClusterSettings | undefined {
  const { kafka, redis } = flags;
  if (kafka && redis) return { kafka: toKafkaSettings(kafka, flags), redis: toRedisSettings(redis, flags) };
  if (kafka || redis) throw invalidSetting('--kafka and --redis go together; give neither for the embedded mode');
  return undefined;
}

function toKafkaSettings(addresses: string, flags: ClusterFlags): ClusterSettings['kafka'] {
  const brokers = addresses.split(',').map((broker) => broker.trim());
  if (!brokers.every((broker) => /^[\w.-]+:\d{1,5}$/.test(broker) && Number(broker.split(':')[1]) < 65_536)) {
    throw invalidSetting('--kafka takes brokers as host:port, separated by commas');
  }
  const { kafkaSasl: mechanism, kafkaUsername: username, kafkaPassword: password } = flags;
  if ([mechanism, username, password].some(Boolean) && ![mechanism, username, password].every(Boolean)) {
    throw invalidSetting('--kafka-sasl, --kafka-username and --kafka-password go together');
  }
  if (!flags.kafkaCert !== !flags.kafkaKey) throw invalidSetting('--kafka-cert and --kafka-key go together');
  const tls = {
    ca: flags.kafkaCa && readOptionFile('--kafka-ca', flags.kafkaCa),
    cert: flags.kafkaCert && readOptionFile('--kafka-cert', flags.kafkaCert),
    key: flags.kafkaKey && readOptionFile('--kafka-key', flags.kafkaKey),
  };
  return {
    brokers,
    namespace: flags.namespace,
    partitions: flags.partitions,
    replicas: flags.kafkaReplicas,
    retentionMs: flags.retainLog,
    tls: flags.kafkaTls || tls.ca || tls.cert ? tls : undefined,
    sasl: mechanism && username && password ? { mechanism, username, password } : undefined,
  };
}

/** Messages leave the address out, since it may hold a password. */
function toRedisSettings(url: string, { redisCa, namespace }: ClusterFlags): ClusterSettings['redis'] {
  const protocol = URL.parse(url)?.protocol;
  if (protocol !== 'redis:' && protocol !== 'rediss:')
    throw invalidSetting('--redis takes an address such as redis://127.0.0.1:6379');
  if (redisCa && protocol !== 'rediss:') throw invalidSetting('--redis-ca needs a rediss:// address');
  return { url, namespace, ca: redisCa && readOptionFile('--redis-ca', redisCa) };
}

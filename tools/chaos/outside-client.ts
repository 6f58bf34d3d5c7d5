import kafkajs from 'kafkajs';
import type { KafkaCluster } from '../services/kafka-cluster.ts';

// Kafka as another program sees it, with none of Tagpulse's adapter.

function connectTo({ address }: KafkaCluster): kafkajs.Kafka {
  return new kafkajs.Kafka({ brokers: address.split(','), logLevel: kafkajs.logLevel.NOTHING });
}

/** Writes one gzipped record, and returns its partition and offset. */
export async function writeRecord(cluster: KafkaCluster, topic: string, message: kafkajs.Message): Promise<string> {
  const producer = connectTo(cluster).producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  await producer.connect();
  try {
    const [sent] = await producer.send({ topic, messages: [message], compression: kafkajs.CompressionTypes.GZIP });
    return `${sent.partition}:${sent.baseOffset}`;
  } finally {
    await producer.disconnect();
  }
}

export async function allReplicasInSync(cluster: KafkaCluster): Promise<boolean> {
  const admin = connectTo(cluster).admin();
  await admin.connect();
  try {
    const { topics } = await admin.fetchTopicMetadata();
    return topics.every(({ partitions }) => partitions.every(({ isr, replicas }) => isr.length === replicas.length));
  } finally {
    await admin.disconnect();
  }
}

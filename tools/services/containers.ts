import { GenericContainer, getContainerRuntimeClient, type StartedTestContainer, Wait } from 'testcontainers';
import { freePort } from './free-port.ts';
import { clusterSettings } from './kafka-settings.ts';

export interface Containers {
  kafka: string;
  redis: string;
  close(): Promise<void>;
}

function kafkaContainer(host: string, port: number): GenericContainer {
  const settings = {
    ...clusterSettings(1),
    'node.id': 1,
    listeners: 'CLIENT://:9092,PEER://:9094,QUORUM://:9093',
    'advertised.listeners': `CLIENT://${host}:${port},PEER://localhost:9094`,
    'controller.quorum.voters': '1@localhost:9093',
  };
  const variables = Object.entries(settings).map(([name, value]) => [
    `KAFKA_${name.toUpperCase().replaceAll('.', '_')}`,
    String(value),
  ]);
  return new GenericContainer('apache/kafka:4.3.1')
    .withEnvironment(Object.fromEntries(variables))
    .withExposedPorts({ container: 9092, host: port })
    .withWaitStrategy(Wait.forLogMessage(/Kafka Server started/))
    .withStartupTimeout(180_000);
}

/** Starts Kafka and Redis in containers. Undefined where no container engine answers. */
export async function startContainers(): Promise<Containers | undefined> {
  const client = await getContainerRuntimeClient().catch(() => undefined);
  if (!client) return undefined;
  const { host } = client.info.containerRuntime;
  // A broker tells its clients where to connect, so its outer port must be known before it starts.
  const kafkaPort = await freePort();
  const started: StartedTestContainer[] = [];
  async function close(): Promise<void> {
    await Promise.all(started.map((container) => container.stop()));
  }

  try {
    const redis = await new GenericContainer('redis:7.4-alpine').withExposedPorts(6379).start();
    started.push(redis);
    started.push(await kafkaContainer(host, kafkaPort).start());
    return { kafka: `${host}:${kafkaPort}`, redis: `redis://${host}:${redis.getMappedPort(6379)}`, close };
  } catch (error) {
    await close();
    throw error;
  }
}

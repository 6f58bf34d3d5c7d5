import { join } from 'node:path';
import { freePort, LOOPBACK } from '../services/free-port.ts';
import { launchServices, type Services } from '../services/launcher.ts';
import { launchS3, S3_BUCKET, S3_CLIENT_ENV, type S3Server } from '../services/s3-server.ts';
import { ServerProcess } from '../services/server-process.ts';
import { ApiClient } from './api-client.ts';
import { BrokerNetwork } from './broker-network.ts';
import { CuttingProxy } from './cutting-proxy.ts';
import { Jetstream } from './jetstream.ts';
import type { SmallDisk } from './small-disk.ts';

export const SETUPS = ['embedded', 'one-broker', 'three-brokers', 's3'] as const;
export type Setup = (typeof SETUPS)[number];

export const NAMESPACE = 'chaos';

export interface Member {
  process: ServerProcess;
  port: number;
  client: ApiClient;
}

/** Tagpulse reaches these servers only through the proxies. */
export interface Cluster extends Services {
  kafkaProxies: CuttingProxy[];
  redisProxy: CuttingProxy;
  network: BrokerNetwork;
}

export interface Bucket extends S3Server {
  proxy: CuttingProxy;
}

export interface InstallationOptions {
  bin: string;
  /** It runs this one until it is upgraded. */
  releaseBin?: string;
  disk: SmallDisk;
  /** More options of `serve`, for this build. */
  flags: string[];
}

/** Tagpulse as real processes: one, or an API, a producer and two processors on Kafka and Redis. */
export class Installation {
  readonly members = new Set<Member>();
  readonly disk: SmallDisk;
  readonly bin: string;
  readonly dataDir: string;
  readonly #flags: string[];
  readonly #roles = new Map<Member, string | undefined>();
  readonly #proxies: CuttingProxy[] = [];
  #cluster: Cluster | undefined;
  #bucket: Bucket | undefined;
  #jetstream: Jetstream | undefined;
  #releaseBin: string | undefined;

  constructor({ bin, releaseBin, disk, flags }: InstallationOptions) {
    this.dataDir = join(disk.dir, 'data');
    this.#releaseBin = releaseBin;
    this.#flags = flags;
    this.bin = bin;
    this.disk = disk;
  }

  get cluster(): Cluster {
    if (!this.#cluster) throw new Error('This installation has no Kafka and Redis');
    return this.#cluster;
  }

  get bucket(): Bucket {
    if (!this.#bucket) throw new Error('This installation has no S3 server');
    return this.#bucket;
  }

  get jetstream(): Jetstream {
    if (!this.#jetstream) throw new Error('This installation has not been started');
    return this.#jetstream;
  }

  /** The members that have this role. The embedded service has all. */
  inRole(role: 'api' | 'processor' | 'producer'): Member[] {
    return [...this.members].filter((member) => (this.#roles.get(member) ?? role) === role);
  }

  async start(setup: Setup): Promise<void> {
    this.#jetstream = await Jetstream.start();
    if (setup === 'embedded') return this.add(undefined);
    const brokers = setup === 'three-brokers' ? 3 : 1;
    const proxy = async (port: number): Promise<number> => (await this.proxy(port)).port;
    const network = new BrokerNetwork();
    const peerProxy = brokers > 1 ? network.proxy.bind(network) : undefined;
    // With syncing on, Redis may answer before it has written to its file, and a kill would lose more than was meant.
    const redis = { dir: this.disk.dir, args: ['--appendfsync', 'no'] };
    const services = await launchServices({ brokers, proxy, peerProxy, redis });
    this.#cluster = {
      ...services,
      network,
      kafkaProxies: [...this.#proxies],
      redisProxy: await this.proxy(services.redis.port),
    };
    const s3 = setup === 's3' && (await launchS3());
    if (s3) this.#bucket = { ...s3, proxy: await this.proxy(s3.port) };
    await Promise.all(['api', 'producer', 'processor', 'processor'].map((role) => this.add(role)));
  }

  async proxy(port: number): Promise<CuttingProxy> {
    const proxy = await CuttingProxy.start(port);
    this.#proxies.push(proxy);
    return proxy;
  }

  async add(role: string | undefined): Promise<void> {
    const port = await freePort();
    const member = { process: this.#processFor(role, port), port, client: new ApiClient(`http://${LOOPBACK}:${port}`) };
    this.members.add(member);
    this.#roles.set(member, role);
    await member.process.start();
  }

  /** Each member's next start is of this build. */
  async killAndUpgrade(): Promise<void> {
    await Promise.all([...this.members].map((member) => member.process.kill()));
    this.#releaseBin = undefined;
    for (const member of this.members) member.process = this.#processFor(this.#roles.get(member), member.port);
  }

  async remove(member: Member): Promise<void> {
    this.members.delete(member);
    await member.process.stop();
  }

  /** The end of what each member, and the S3 server, has printed. */
  logs(): string {
    return [...this.members]
      .map(({ process }) => process)
      .concat(this.#bucket?.server ?? [])
      .map(({ name, running, output }) => `--- ${name}${running ? '' : ', which has ended'}\n${output.slice(-2000)}`)
      .join('\n');
  }

  async close(): Promise<void> {
    await Promise.all([...this.members].map((member) => member.process.kill()));
    for (const proxy of this.#proxies) proxy.close();
    this.#cluster?.network.close();
    this.#jetstream?.close();
    await Promise.all([this.#cluster?.close(), this.#bucket?.server.kill()]);
    await this.disk.close();
  }

  #processFor(role: string | undefined, port: number): ServerProcess {
    const dataDir = this.#bucket ? `${this.dataDir}-${port}` : this.dataDir;
    const args = [this.#releaseBin ?? this.bin, 'serve', '--no-demo', '--port', String(port), '--data', dataDir];
    // The comparison sorts the whole archive, which must not fail because that is large or the machine is busy.
    args.push('--sql-timeout', '2m', '--sql-memory', '2048');
    if (!this.#releaseBin) {
      args.push(...this.#flags);
      args.push('--source', 'bluesky', '--bluesky-url', this.jetstream.url, '--bluesky-profile-url', 'none');
    }
    if (role) {
      const { kafka, redisProxy } = this.cluster;
      args.push('--role', role, '--namespace', NAMESPACE);
      args.push('--kafka', kafka.address, '--redis', `redis://${LOOPBACK}:${redisProxy.port}`);
    }
    if (this.#bucket) {
      args.push('--files', `s3://${S3_BUCKET}/${NAMESPACE}`);
      args.push('--s3-endpoint', `http://${LOOPBACK}:${this.#bucket.proxy.port}`);
    }
    return new ServerProcess({
      name: `${role ?? 'service'} on port ${port}`,
      program: process.execPath,
      args,
      env: { PATH: process.env.PATH, ...S3_CLIENT_ENV },
      ready: RegExp(`http:\\S+:${port}`),
    });
  }
}

import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { Redis, type RedisOptions } from 'ioredis';
import { messageOf, newerFormatError, TagpulseError } from '../../core/base/errors.ts';
import type { Hint } from '../../core/ports/store.ts';
import { HintListeners } from '../hint-listeners.ts';
import { type Argument, packArguments } from './packed-arguments.ts';
import { parseInfo, type RedisInfo, refuseOldRedis } from './redis-info.ts';
import * as counting from './scripts/counting.ts';
import * as documents from './scripts/documents.ts';
import * as streams from './scripts/streams.ts';
import * as windows from './scripts/windows.ts';

export const REDIS_FORMAT = 2;
const SCRIPTS = { ...counting, ...documents, ...streams, ...windows };
/** It writes nothing, but does not say so, and a replica refuses it. PING would pass there. */
const WRITE_PROBE = '#!lua flags=allow-oom\nreturn 1';
const PROBE_EVERY_MS = 5000;
/** Anywhere in the message, since the error of a script or a transaction may wrap it. */
const REPLICA_REFUSAL = /\b(READONLY|MASTERDOWN)\b/;

export interface RedisSettings {
  url: string;
  namespace: string;
  /** PEM text of the authority that signed a `rediss://` server's certificate. */
  ca?: string;
}

type ScriptName = keyof typeof SCRIPTS;
type Scripted = Redis & Record<ScriptName, (prefix: string, packed: Buffer) => Promise<number>>;

/**
 * One connection for commands and one for hints. While Redis is away, commands fail at once instead of queueing.
 *
 * After a failover the old primary may stay connected as a replica, while its name moves to the new one. So a
 * replica's refusal closes both connections, and each connects again until it reaches a server that takes writes.
 * The refused command is not sent again: the new primary may lack the last writes, so its caller must read first.
 */
export class RedisConnection {
  readonly prefix: string;
  readonly hints = new HintListeners();
  readonly #commands: Scripted;
  readonly #subscriber: Redis;
  #lastError: unknown;
  #opened = false;
  /** Since the commands last reached a primary. They slow the reconnecting, which itself succeeds each time. */
  #replicaRefusals = 0;
  #probing: NodeJS.Timeout | undefined;

  private constructor(settings: RedisSettings) {
    this.prefix = `${settings.namespace}:`;
    const options: RedisOptions = {
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResubscribe: false,
      connectTimeout: 5000,
      keepAlive: 10_000,
      retryStrategy: (attempt) => Math.min((attempt + this.#replicaRefusals) * 100, 1000),
      tls: tlsOptions(settings),
    };
    this.#commands = new Redis(settings.url, {
      ...options,
      socketTimeout: 8000,
      reconnectOnError: (error) => this.#leavesReplica(error),
    }) as Scripted;
    this.#subscriber = new Redis(settings.url, { ...options, reconnectOnError: isReplicaRefusal });
    for (const [name, lua] of Object.entries(SCRIPTS)) this.#commands.defineCommand(name, { numberOfKeys: 0, lua });
    for (const client of [this.#commands, this.#subscriber]) {
      client.on('error', (error) => {
        this.#lastError = error;
      });
    }
  }

  /** Only signs in. It upgrades nothing, so it suits a look at a server that is not to be changed. */
  static async connect(settings: RedisSettings): Promise<RedisConnection> {
    const connection = new RedisConnection(settings);
    // One after the other: closing a client in the middle of its TLS handshake crashes the process.
    const connectBoth = (): Promise<void> =>
      connection.#commands.connect().then(() => connection.#subscriber.connect());
    return connection.#closeUnless(connection.run(connectBoth));
  }

  static async open(settings: RedisSettings): Promise<RedisConnection> {
    const connection = await RedisConnection.connect(settings);
    return connection.#closeUnless(connection.#prepare());
  }

  get address(): string {
    return `${this.#commands.options.host}:${this.#commands.options.port}`;
  }

  async run<T>(command: (redis: Redis) => Promise<T>): Promise<T> {
    try {
      const answer = await command(this.#commands);
      // A replica answers reads, with data that may be old.
      if (this.#replicaRefusals > 0) throw this.#lastError;
      return answer;
    } catch (error) {
      const isConnected = this.#commands.status === 'ready' && this.#replicaRefusals === 0;
      const cause = isConnected ? error : (this.#lastError ?? 'the connection is closed');
      const reason = isReplicaRefusal(cause)
        ? 'it is a read-only replica, not the primary'
        : messageOf(cause) || (cause as NodeJS.ErrnoException).code;
      const code =
        /WRONGPASS|NOAUTH|NOPERM|certificate/.test(`${reason}`) && !this.#opened ? 'invalid_setting' : 'unavailable';
      throw new TagpulseError(code, `Redis at ${this.address} is unavailable: ${reason}`);
    }
  }

  /** True if the script's checks passed. */
  async script(name: ScriptName, args: Argument[]): Promise<boolean> {
    return (await this.scriptResult(name, args)) === 1;
  }

  scriptResult(name: ScriptName, args: Argument[]): Promise<number> {
    return this.run(() => this.#commands[name](this.prefix, packArguments(args)));
  }

  /** Throws unless the server takes writes. */
  async ping(): Promise<void> {
    await this.run((redis) => redis.eval(WRITE_PROBE, 0));
  }

  /** Empty if this user may not ask. */
  async info(): Promise<RedisInfo> {
    const ifRefused = (error: unknown): string => {
      if (/^NOPERM|unknown command/.test(messageOf(error))) return '';
      throw error;
    };
    return parseInfo(await this.run((redis) => redis.info().catch(ifRefused)));
  }

  /** Undefined if the namespace is new. Throws if the format is newer than this release's. */
  async storedFormat(): Promise<number | undefined> {
    const format = await this.run((redis) => redis.get(`${this.prefix}format`));
    if (!(Number(format) <= REDIS_FORMAT))
      throw newerFormatError(`The Redis data under "${this.prefix}"`, `${format}`, REDIS_FORMAT);
    return format === null ? undefined : Number(format);
  }

  async listen(): Promise<void> {
    await this.run(() => this.#subscriber.subscribe(`${this.prefix}hints`));
  }

  close(): void {
    clearInterval(this.#probing);
    this.#commands.disconnect();
    this.#subscriber.disconnect();
  }

  async #closeUnless(work: Promise<void>): Promise<this> {
    try {
      await work;
      return this;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  async #prepare(): Promise<void> {
    refuseOldRedis(await this.info());
    await this.#markFormat();

    const tellMissed = (): void => this.hints.tell({ type: 'missed' });
    const ignore = (): void => undefined;
    this.#subscriber.on('message', (_channel, json) => this.hints.tell(parseHint(json)));
    await this.listen();
    this.#opened = true;
    // A failure here means that the connection is gone again, and its return runs these once more.
    this.#subscriber.on('ready', async () => {
      await this.#subscriber.eval(WRITE_PROBE, 0).catch(ignore);
      await this.listen().then(tellMissed, ignore);
    });
    this.#commands.on('ready', () => {
      this.#confirmPrimary();
      // Redis may have lost its last writes, so this is told before any new command can be sent.
      tellMissed();
      this.#markFormat().catch(ignore);
    });
    this.#commands.on('close', tellMissed);
    // A process that only reads would never meet a refusal.
    this.#probing = setInterval(() => this.ping().catch(ignore), PROBE_EVERY_MS).unref();
  }

  async #markFormat(): Promise<void> {
    await this.storedFormat();
    // On every connection, since Redis may have lost it, or an old process may have written since.
    await this.script('upgrade', [REDIS_FORMAT]);
  }

  /** Goes first on a new connection, so that its answer is known before that of any read. */
  #confirmPrimary(): void {
    const confirm = (): void => {
      this.#replicaRefusals = 0;
      this.#lastError = undefined;
    };
    this.#commands.eval(WRITE_PROBE, 0).then(confirm, (error: Error) => {
      // A primary refuses too while its disk is full, and can still be read.
      if (error.name === 'ReplyError' && !isReplicaRefusal(error)) confirm();
    });
  }

  #leavesReplica(error: Error): boolean {
    if (!this.#opened || !isReplicaRefusal(error)) return false;
    this.#lastError = error;
    this.#replicaRefusals++;
    if (this.#subscriber.status === 'ready') this.#subscriber.disconnect(true);
    return true;
  }
}

function isReplicaRefusal(error: unknown): boolean {
  return REPLICA_REFUSAL.test(messageOf(error));
}

/** Node sends no server name unless told to, and a host that routes by name needs it. An IP address is not a name. */
function tlsOptions({ url, ca }: RedisSettings): ConnectionOptions | undefined {
  const { protocol, hostname } = new URL(url);
  if (protocol !== 'rediss:') return undefined;
  const isName = hostname !== '' && !hostname.startsWith('[') && !isIP(hostname);
  return { ca: ca || undefined, servername: isName ? hostname : undefined };
}

function parseHint(json: string): Hint {
  try {
    return JSON.parse(json) ?? { type: 'missed' };
  } catch {
    return { type: 'missed' };
  }
}

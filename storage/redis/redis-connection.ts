import { Redis, type RedisOptions } from 'ioredis';
import { messageOf, newerFormatError, TagpulseError } from '../../core/base/errors.ts';
import type { Hint } from '../../core/ports/store.ts';
import { HintListeners } from '../hint-listeners.ts';
import type { Argument } from './script-arguments.ts';
import * as counting from './scripts/counting.ts';
import * as documents from './scripts/documents.ts';
import * as streams from './scripts/streams.ts';
import * as windows from './scripts/windows.ts';

const FORMAT = 2;
const SCRIPTS = { ...counting, ...documents, ...streams, ...windows };

export interface RedisSettings {
  url: string;
  namespace: string;
  /** PEM text of the authority that signed a `rediss://` server's certificate. */
  ca?: string;
}

type ScriptName = keyof typeof SCRIPTS;
type Scripted = Redis & Record<ScriptName, (args: Argument[]) => Promise<number>>;

/** One connection for commands and one for hints. While Redis is away, commands fail at once instead of queueing. */
export class RedisConnection {
  readonly prefix: string;
  readonly hints = new HintListeners();
  readonly #commands: Scripted;
  readonly #subscriber: Redis;
  #lastError: unknown;
  #opened = false;

  private constructor({ url, namespace, ca }: RedisSettings) {
    this.prefix = `${namespace}:`;
    const options: RedisOptions = {
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResubscribe: false,
      connectTimeout: 5000,
      keepAlive: 10_000,
      retryStrategy: (attempt) => Math.min(attempt * 100, 1000),
      ...(ca ? { tls: { ca } } : {}),
    };
    this.#commands = new Redis(url, { ...options, socketTimeout: 8000 }) as Scripted;
    this.#subscriber = new Redis(url, options);
    for (const [name, lua] of Object.entries(SCRIPTS)) this.#commands.defineCommand(name, { numberOfKeys: 0, lua });
    for (const client of [this.#commands, this.#subscriber]) {
      client.on('error', (error) => {
        this.#lastError = error;
      });
    }
  }

  static async open(settings: RedisSettings): Promise<RedisConnection> {
    const connection = new RedisConnection(settings);
    try {
      await connection.#connect();
      return connection;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  async run<T>(command: (redis: Redis) => Promise<T>): Promise<T> {
    try {
      return await command(this.#commands);
    } catch (error) {
      const cause = this.#commands.status === 'ready' ? error : (this.#lastError ?? 'the connection is closed');
      const { host, port } = this.#commands.options;
      const reason = messageOf(cause) || (cause as NodeJS.ErrnoException).code;
      const code =
        /WRONGPASS|NOAUTH|certificate/.test(`${reason}`) && !this.#opened ? 'invalid_setting' : 'unavailable';
      throw new TagpulseError(code, `Redis at ${host}:${port} is unavailable: ${reason}`);
    }
  }

  /** True if the script's checks passed. */
  async script(name: ScriptName, args: Argument[]): Promise<boolean> {
    return (await this.scriptResult(name, args)) === 1;
  }

  scriptResult(name: ScriptName, args: Argument[]): Promise<number> {
    return this.run(() => this.#commands[name]([this.prefix as Argument].concat(args)));
  }

  close(): void {
    this.#commands.disconnect();
    this.#subscriber.disconnect();
  }

  async #connect(): Promise<void> {
    // One after the other: closing a client in the middle of its TLS handshake crashes the process.
    await this.run(() => this.#commands.connect().then(() => this.#subscriber.connect()));
    const version = /redis_version:(\d+)/.exec(await this.run((redis) => redis.info('server')))?.[1];
    if (Number(version) < 7)
      throw new TagpulseError('invalid_setting', `Redis 7 or later is needed, but this is Redis ${version}`);
    await this.#markFormat();

    const listen = (): Promise<unknown> => this.#subscriber.subscribe(`${this.prefix}hints`);
    const tellMissed = (): void => this.hints.tell({ type: 'missed' });
    this.#subscriber.on('message', (_channel, json) => this.hints.tell(parseHint(json)));
    await this.run(listen);
    this.#opened = true;
    // A failure here means that the connection is gone again, and its return runs these once more.
    this.#subscriber.on('ready', () => listen().then(tellMissed, () => undefined));
    this.#commands.on('ready', () => {
      this.#lastError = undefined;
      // Redis may have lost its last writes, so this is told before any new command can be sent.
      tellMissed();
      this.#markFormat().catch(() => undefined);
    });
    this.#commands.on('close', tellMissed);
  }

  async #markFormat(): Promise<void> {
    const key = `${this.prefix}format`;
    const format = await this.run((redis) => redis.get(key));
    if (!(Number(format) <= FORMAT))
      throw newerFormatError(`The Redis data under "${this.prefix}"`, `${format}`, FORMAT);
    // On every connection, since Redis may have lost it, or an old process may have written since.
    await this.script('upgrade', [FORMAT]);
  }
}

function parseHint(json: string): Hint {
  try {
    return JSON.parse(json) ?? { type: 'missed' };
  } catch {
    return { type: 'missed' };
  }
}

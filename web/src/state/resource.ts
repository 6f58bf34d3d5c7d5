import { batch, signal } from '@preact/signals';
import { useEffect, useMemo } from 'preact/hooks';
import { messageOf } from '../../../core/base/errors.ts';
import { SECOND } from '../../../core/base/time.ts';
import { get, type Params, withParams } from '../api/client.ts';

const RETRY_AFTER = 5 * SECOND;
/** A load is followed by a pause this many times as long, so that one tab cannot keep the archive busy. */
const REST_FACTOR = 10;

export interface ResourceOptions {
  /** The names under which the server announces a change to it. */
  on?: string[];
  /** The shortest pause between loads, for what changes without notice. */
  every?: number;
  /** While false, polling rests. */
  when?: () => boolean;
}

const started = new Set<Resource<unknown>>();

/** Something fetched and kept current. It has one request under way at most, so answers cannot cross. */
export class Resource<T> {
  readonly data = signal<T | undefined>(undefined);
  readonly error = signal<string | undefined>(undefined);
  /** When `data` came. */
  loadedAt: number | undefined;
  readonly options: ResourceOptions;
  readonly #load: (signal: AbortSignal) => Promise<T>;
  readonly #stopped = new AbortController();
  #running: Promise<void> = Promise.resolve();
  #queued: Promise<void> | undefined;
  #timer: number | undefined;
  #isDue = false;
  readonly #writes = { begun: 0, ended: 0 };

  constructor(load: (signal: AbortSignal) => Promise<T>, options: ResourceOptions = {}) {
    this.#load = load;
    this.options = options;
  }

  start(): () => void {
    started.add(this);
    this.reload();
    return () => {
      started.delete(this);
      this.#stopped.abort();
      clearTimeout(this.#timer);
    };
  }

  /** Resolves once an answer that was asked for after this call is in. */
  reload(): Promise<void> {
    this.#queued ??= this.#running.then(() => {
      this.#queued = undefined;
      this.#running = this.#fetch();
      return this.#running;
    });
    return this.#queued;
  }

  /** Reloads now, or in a hidden tab when that is shown again. */
  refresh(): void {
    this.#isDue = document.hidden;
    if (!this.#isDue) this.reload();
  }

  catchUp(): void {
    if (this.#isDue) this.refresh();
  }

  /** Shows a change at once, while `write` stores it. The reload afterwards undoes it if the write failed. */
  async change(expected: (data: T) => T, write: () => Promise<unknown>): Promise<void> {
    if (this.data.value !== undefined) this.data.value = expected(this.data.value);
    this.#writes.begun++;
    try {
      await write();
    } finally {
      this.#writes.ended++;
      await this.reload();
    }
  }

  async #fetch(): Promise<void> {
    clearTimeout(this.#timer);
    const begunAt = performance.now();
    try {
      const { ended } = this.#writes;
      const data = await this.#load(this.#stopped.signal);
      // An answer that overlapped a write may not hold it yet, and would flip a switch back.
      if (this.#writes.begun !== ended) return;
      this.loadedAt = Date.now();
      batch(() => {
        this.data.value = data;
        this.error.value = undefined;
      });
    } catch (error) {
      this.error.value = messageOf(error);
    }
    this.#schedule(REST_FACTOR * (performance.now() - begunAt));
  }

  #schedule(rest = 0): void {
    const failed = this.error.peek() !== undefined;
    const { every, when = () => true } = this.options;
    if (this.#stopped.signal.aborted || !(failed || every)) return;
    const poll = (): unknown => (failed || when() ? this.refresh() : this.#schedule());
    this.#timer = window.setTimeout(poll, Math.max(rest, every ?? RETRY_AFTER));
  }
}

document.addEventListener('visibilitychange', () => {
  for (const resource of started) resource.catchUp();
});

export function announce(changed: string[]): void {
  for (const resource of started) if (resource.options.on?.some((name) => changed.includes(name))) resource.refresh();
}

/** While no socket is open, announcements are missed. */
export function reloadAnnounced(): void {
  for (const resource of started) if (resource.options.on) resource.refresh();
}

/** A new `key` starts afresh. */
export function useResource<T>(
  key: string,
  load: (signal: AbortSignal) => Promise<T>,
  options?: ResourceOptions,
): Resource<T> {
  const resource = useMemo(() => new Resource(load, options), [key]);
  useEffect(() => resource.start(), [resource]);
  return resource;
}

export function useGet<T>(path: string, params?: Params, options?: ResourceOptions): Resource<T> {
  return useResource(withParams(path, params), (signal) => get<T>(path, params, signal), options);
}

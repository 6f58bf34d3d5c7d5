import { Wakeup } from '../../core/async/wakeup.ts';
import type { LogBatch, LogReader } from '../../core/ports/log.ts';
import type { Remote } from './calls.ts';
import { type HostApi, unpackBatch } from './protocol.ts';

const READ_AHEAD_BATCHES = 4;
const WAIT_MS = 400;

/** Keeps a few batches at hand, so that counting goes on while the main thread is busy. */
export class RemoteReader implements LogReader {
  readonly #host: Remote<HostApi>;
  readonly #changed = new Wakeup();
  #queue: LogBatch[] = [];
  #failure: unknown;
  #mustRewind = false;
  #closed = false;

  constructor(host: Remote<HostApi>) {
    this.#host = host;
    void this.#readAhead();
  }

  async next(waitMs: number): Promise<LogBatch | undefined> {
    if (this.#queue.length === 0 && !this.#failure && waitMs > 0) await this.#changed.wait(waitMs);
    if (this.#failure) throw this.#failure;
    if (this.#queue.length === READ_AHEAD_BATCHES) this.#changed.wakeAll();
    return this.#queue.shift();
  }

  rewind(): void {
    this.#queue = [];
    this.#failure = undefined;
    this.#mustRewind = true;
    this.#changed.wakeAll();
  }

  /** The main thread asks the real reader. */
  problem(): undefined {
    return undefined;
  }

  async close(): Promise<void> {
    this.#closed = true;
  }

  /** One call at a time, so that a batch is always known to be from before a rewind or after it. */
  async #readAhead(): Promise<void> {
    while (!this.#closed) {
      if (this.#failure || this.#queue.length === READ_AHEAD_BATCHES) {
        await this.#changed.wait(WAIT_MS);
        continue;
      }
      const rewindFirst = this.#mustRewind;
      this.#mustRewind = false;
      try {
        const batch = await this.#host.next(WAIT_MS, rewindFirst);
        if (!batch || this.#mustRewind) continue;
        this.#queue.push(unpackBatch(batch));
      } catch (error) {
        this.#failure = error;
      }
      this.#changed.wakeAll();
    }
  }
}

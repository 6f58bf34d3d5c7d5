import { TagpulseError } from '../base/errors.ts';

const MAX_WAITING = 100;

/** Lets a few jobs run at once. The rest wait in turn, until their time is up or nobody wants them any more. */
export class Gate {
  readonly #waiting = new Set<() => void>();
  readonly #longestWaitMs: number;
  #free: number;

  constructor(places: number, longestWaitMs: number) {
    this.#free = places;
    this.#longestWaitMs = longestWaitMs;
  }

  async run<T>(signal: AbortSignal | undefined, job: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    if (this.#free > 0) this.#free--;
    else await this.#wait(signal);
    try {
      return await job();
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#free++;
    }
  }

  #wait(signal: AbortSignal | undefined): Promise<void> {
    const busy = (): Error =>
      new TagpulseError('rate_limited', 'Too many queries are waiting for the archive. Try again shortly.');
    if (this.#waiting.size >= MAX_WAITING) throw busy();
    return new Promise((resolve, reject) => {
      const leave = (error?: unknown): void => {
        this.#waiting.delete(enter);
        clearTimeout(timer);
        signal?.removeEventListener('abort', cancel);
        if (error) reject(error);
        else resolve();
      };
      const enter = (): void => leave();
      const cancel = (): void => leave(signal?.reason);
      const timer = setTimeout(() => leave(busy()), this.#longestWaitMs);
      signal?.addEventListener('abort', cancel);
      this.#waiting.add(enter);
    });
  }
}

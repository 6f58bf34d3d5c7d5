import { TagpulseError } from '../../core/base/errors.ts';

const MAX_WAITING = 100;

/** Lets a few jobs run at once, and the rest wait in turn. */
export class Gate {
  readonly #waiting: Array<() => void> = [];
  #free: number;

  constructor(places: number) {
    this.#free = places;
  }

  async run<T>(job: () => Promise<T>): Promise<T> {
    if (this.#free > 0) {
      this.#free--;
    } else if (this.#waiting.length < MAX_WAITING) {
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
    } else {
      throw new TagpulseError('rate_limited', 'Too many queries are waiting for the archive. Try again shortly.');
    }
    try {
      return await job();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }
}

import { sleep } from '../base/time.ts';

/** Aborts with its parent. Unlike `AbortSignal.any` on Node 20, it leaves nothing on the parent once it is aborted. */
export function childController(parent: AbortSignal): AbortController {
  const child = new AbortController();
  const follow = (): void => child.abort(parent.reason);
  parent.addEventListener('abort', follow);
  // By hand, because Node 20 may collect the remover that the `signal` option of a listener sets up.
  child.signal.addEventListener('abort', () => parent.removeEventListener('abort', follow));
  if (parent.aborted) follow();
  return child;
}

/** Runs `work` with a signal that aborts with the parent, after the time limit, or when the work ends. */
export async function withinTime<T>(
  milliseconds: number,
  parent: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const limit = childController(parent);
  const timer = setTimeout(() => limit.abort(new Error(`no answer within ${milliseconds / 1000} s`)), milliseconds);
  try {
    return await work(limit.signal);
  } finally {
    clearTimeout(timer);
    limit.abort();
  }
}

/** Lets one loop sleep until there is work. A notice that comes while it is busy ends its next wait. */
export class WorkNotice {
  #noticed = false;
  #waiting: AbortController | undefined;

  notify(): void {
    this.#noticed = true;
    this.#waiting?.abort();
  }

  async wait(milliseconds: number, signal: AbortSignal): Promise<void> {
    if (!this.#noticed) {
      this.#waiting = childController(signal);
      await sleep(milliseconds, this.#waiting.signal);
      this.#waiting.abort();
      this.#waiting = undefined;
    }
    this.#noticed = false;
  }
}

export class TimeoutError extends Error {}

/** Stops waiting after the time; the work itself goes on. */
export function withTimeout<T>(work: Promise<T>, milliseconds: number): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new TimeoutError(`no answer within ${milliseconds / 1000} s`)), milliseconds);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Stops waiting when the signal aborts, and throws its reason; the work itself goes on. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const leave = (): void => reject(signal?.reason);
    if (signal?.aborted) leave();
    signal?.addEventListener('abort', leave);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', leave));
  });
}

import { rootMessageOf, TagpulseError } from '../core/base/errors.ts';
import { MINUTE, SECOND, sleep } from '../core/base/time.ts';
import { parseAddress } from '../core/settings/address.ts';
import type { ErrorBody } from '../core/wire/common.ts';

export interface Request {
  /** An object is sent as JSON, and a string as JSON Lines. */
  body?: object | string;
  headers?: Record<string, string>;
  /** Fail at once instead of waiting for a service that is busy or away. */
  once?: boolean;
  timeoutMs?: number;
}

const PATIENCE = 2 * MINUTE;
const REQUEST_TIMEOUT = MINUTE;
const PASSING_STATUSES = [429, 502, 503, 504];

type Attempt<T> = { result: T } | { problem: string; retryAfter?: number };

/** Calls a running service. Every call that it repeats is harmless to repeat, since posts are counted once. */
export class ServiceClient {
  readonly address: string;
  readonly #token: string | undefined;
  readonly #signal: AbortSignal | undefined;
  #hasAnswered = false;

  constructor(url: string, token: string | undefined, signal?: AbortSignal) {
    this.address = parseAddress(url, '--url').href.replace(/\/$/, '');
    this.#token = token;
    this.#signal = signal;
  }

  async call<T>(method: string, path: string, request: Request = {}): Promise<T> {
    const deadline = Date.now() + PATIENCE;
    for (let tries = 0; ; tries++) {
      const attempt = await this.#attempt<T>(method, path, request);
      if ('result' in attempt) return attempt.result;
      if (!this.#hasAnswered) {
        throw new TagpulseError(
          'unavailable',
          `${attempt.problem}. Start one with "tagpulse serve", or give its address with --url.`,
        );
      }
      if (request.once || this.#signal?.aborted || Date.now() > deadline)
        throw new TagpulseError('unavailable', attempt.problem);
      if (tries === 0) console.error(`Waiting to try again: ${attempt.problem}`);
      await sleep(Math.min(MINUTE, attempt.retryAfter || Math.min(2 * SECOND, 100 * 2 ** tries)), this.#signal);
    }
  }

  async #attempt<T>(method: string, path: string, { body, headers, timeoutMs }: Request): Promise<Attempt<T>> {
    let response: Response;
    let text: string;
    try {
      response = await fetch(this.address + path, {
        method,
        headers: {
          ...headers,
          ...(body && { 'content-type': typeof body === 'string' ? 'application/x-ndjson' : 'application/json' }),
          ...(this.#token && { authorization: `Bearer ${this.#token}` }),
        },
        body: typeof body === 'object' ? JSON.stringify(body) : body,
        signal: AbortSignal.timeout(timeoutMs ?? REQUEST_TIMEOUT),
      });
      text = await response.text();
    } catch (error) {
      return { problem: `No service answers at ${this.address} (${rootMessageOf(error)})` };
    }
    this.#hasAnswered = true;
    const answer = response.headers.get('content-type')?.startsWith('application/json') ? JSON.parse(text) : undefined;
    if (response.ok && answer) return { result: answer };
    const problem =
      (answer as Partial<ErrorBody>)?.error?.message ??
      `${this.address} answered ${response.status}, and not as Tagpulse does.`;
    if (PASSING_STATUSES.includes(response.status))
      return { problem, retryAfter: Number(response.headers.get('retry-after')) * SECOND };
    throw new TagpulseError(response.status === 404 ? 'not_found' : 'invalid_request', problem);
  }
}

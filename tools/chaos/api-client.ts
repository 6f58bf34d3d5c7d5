import { SECOND } from '../../core/base/time.ts';

const REQUEST_TIMEOUT_MS = 60 * SECOND;

/** Every method throws unless the answer is a success. */
export class ApiClient {
  readonly url: string;

  constructor(url: string) {
    this.url = url;
  }

  get<T>(path: string): Promise<T> {
    return this.#request(path, {});
  }

  post<T>(path: string, body: unknown): Promise<T> {
    return this.send(path, 'application/json', JSON.stringify(body));
  }

  send<T>(path: string, type: string, body: string): Promise<T> {
    return this.#request(path, { method: 'POST', headers: { 'content-type': type }, body });
  }

  async #request<T>(path: string, init: RequestInit): Promise<T> {
    const response = await fetch(this.url + path, { ...init, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) });
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
    return (await response.json()) as T;
  }
}

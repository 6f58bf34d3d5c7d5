import type { ErrorBody } from '../../../core/wire/common.ts';
import type { INCOMPLETE_HEADER, Lack } from '../../../core/wire/storage.ts';

export type Params = Record<string, string | number | boolean | string[] | undefined>;

const UNREACHABLE = 'The service cannot be reached.';
/** Importing the value would bundle the schemas, so the compiler holds this copy to it. */
const LACKS_HEADER: typeof INCOMPLETE_HEADER = 'tagpulse-incomplete';
const lacking = new WeakMap<object, Lack[]>();

export function withParams(path: string, params: Params = {}): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(params)) {
    for (const item of [value ?? []].flat()) query.append(name, String(item));
  }
  return `${query}` ? `${path}?${query}` : path;
}

export function streamPath(stream: string, route = ''): string {
  return `/api/streams/${encodeURIComponent(stream)}${route}`;
}

function toResult<T>(status: number, text: string): T {
  // The server answers a reload with its sign-in form.
  if (status === 401) location.reload();
  if (status < 400) return (text ? JSON.parse(text) : undefined) as T;
  throw new Error(errorMessage(text) ?? `The service answered with status ${status}.`);
}

function errorMessage(text: string): string | undefined {
  try {
    return (JSON.parse(text) as ErrorBody).error.message;
  } catch {
    // A proxy in between has its own error pages.
    return undefined;
  }
}

function reach(path: string, init?: RequestInit): Promise<Response> {
  return fetch(path, init).catch(() => {
    throw new Error(UNREACHABLE);
  });
}

async function request<T>(path: string, init: RequestInit): Promise<T> {
  const response = await reach(path, init);
  const answer = toResult<T>(response.status, await response.text());
  const reasons = response.headers.get(LACKS_HEADER)?.match(/\w+/g);
  if (reasons && answer instanceof Object) lacking.set(answer, reasons as Lack[]);
  return answer;
}

/** Why an answer lacks posts. It is kept beside the answer, since a list has no place for it. */
export function lacksOf(answer: unknown): Lack[] {
  return lacking.get(answer as object) ?? [];
}

export function get<T>(path: string, params?: Params, signal?: AbortSignal): Promise<T> {
  return request(withParams(path, params), { signal });
}

/** With the name that the service gives it. */
export async function getFile(path: string, params: Params): Promise<File> {
  const response = await reach(withParams(path, params));
  if (!response.ok) return toResult(response.status, await response.text());
  const name = /filename\*=UTF-8''(.+)/.exec(response.headers.get('content-disposition') ?? '')?.[1] ?? 'download';
  const content = await response.blob();
  return new File([content], decodeURIComponent(name), { type: content.type });
}

export function send<T>(
  method: 'POST' | 'PUT' | 'PATCH' | 'DELETE',
  path: string,
  body?: object,
  signal?: AbortSignal,
): Promise<T> {
  const content = body && { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  return request(path, { method, signal, ...content });
}

/** Uses XMLHttpRequest, because `fetch` reports no upload progress. */
export async function upload<T>(
  path: string,
  file: File,
  onProgress: (fraction: number) => void,
  signal: AbortSignal,
): Promise<T> {
  const transfer = new XMLHttpRequest();
  transfer.open('POST', withParams(path, { name: file.name.slice(-200) }));
  transfer.setRequestHeader('content-type', 'application/octet-stream');
  transfer.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 0);
  signal.addEventListener('abort', () => transfer.abort());
  await new Promise((resolve) => {
    transfer.onloadend = resolve;
    transfer.send(file);
  });
  if (transfer.status === 0) throw new Error('The upload did not finish. The file may be too large.');
  return toResult(transfer.status, transfer.responseText);
}

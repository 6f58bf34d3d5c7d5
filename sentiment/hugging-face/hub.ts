import { createHash, randomUUID } from 'node:crypto';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { z } from 'zod';
import { messageOf, rootMessageOf, TagpulseError } from '../../core/base/errors.ts';
import { MB } from '../../core/base/limits.ts';
import { type HubAddress, modelError } from './model-name.ts';

export const PARTIAL_ENDING = '.partial';
const LISTING_BYTES = 16 * MB;
/** The longest that the hub may send nothing. */
const SILENCE_MS = 60_000;
const PLAIN_PATH = /^\w[\w.+-]*(?:\/\w[\w.+-]*)*$/;

const listingSchema = z.object({
  sha: z.string().regex(/^[\da-f]{40}$/),
  siblings: z.array(
    z.object({ rfilename: z.string(), size: z.number().nullish(), lfs: z.object({ sha256: z.string() }).nullish() }),
  ),
  cardData: z.object({ language: z.unknown().optional() }).nullish(),
});

export interface HubFile {
  path: string;
  size?: number;
  sha256?: string;
}

/** One commit of a repository. */
export interface Listing {
  commit: string;
  files: HubFile[];
  languages: string[];
}

export interface Transfer {
  mostBytes: number;
  signal?: AbortSignal;
  /** `total` is 0 if the hub does not tell it. */
  onBytes?(received: number, total: number): void;
}

function refusal(status: number, what: string): TagpulseError {
  if (status === 429 || status >= 500) {
    return new TagpulseError('unavailable', `Hugging Face answered ${status} for ${what}. Try again later.`);
  }
  const advice = process.env.HF_TOKEN ? 'that HF_TOKEN may read it' : 'set HF_TOKEN if it is private or gated';
  return modelError(`Hugging Face answered ${status} for ${what}. Check the name, and ${advice}.`);
}

async function* request(path: string, what: string, transfer: Transfer): AsyncGenerator<Uint8Array> {
  const { mostBytes, signal, onBytes } = transfer;
  const { HF_ENDPOINT, HF_TOKEN } = process.env;
  const endpoint = (HF_ENDPOINT || 'https://huggingface.co').replace(/\/+$/, '');
  const ended = new AbortController();
  const silence = setTimeout(() => ended.abort(new Error('the hub has stopped answering')), SILENCE_MS);
  try {
    // `fetch` drops the token when it follows a redirect to another host.
    const response = await fetch(`${endpoint}/${path}`, {
      headers: { 'accept-encoding': 'identity', ...(HF_TOKEN && { authorization: `Bearer ${HF_TOKEN}` }) },
      signal: AbortSignal.any(signal ? [signal, ended.signal] : [ended.signal]),
    });
    if (!response.ok) throw refusal(response.status, what);
    const total = Number(response.headers.get('content-length'));
    let received = 0;
    for await (const chunk of response.body ?? []) {
      silence.refresh();
      received += chunk.length;
      if (Math.max(received, total) > mostBytes) {
        throw modelError(`Cannot download ${what}: it is over the limit of ${Math.round(mostBytes / MB)} MB.`);
      }
      onBytes?.(received, total);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof TagpulseError || signal?.aborted) throw error;
    throw new TagpulseError('unavailable', `Cannot download ${what}: ${rootMessageOf(error)}`, { cause: error });
  } finally {
    clearTimeout(silence);
    ended.abort();
  }
}

export async function fetchListing({ repository, revision }: HubAddress, signal?: AbortSignal): Promise<Listing> {
  const path = `api/models/${repository}/revision/${encodeURIComponent(revision)}?blobs=true`;
  const what = revision === 'main' ? repository : `${repository}@${revision}`;
  const chunks: Uint8Array[] = [];
  for await (const chunk of request(path, what, { mostBytes: LISTING_BYTES, signal })) chunks.push(chunk);
  try {
    const { sha, siblings, cardData } = listingSchema.parse(JSON.parse(Buffer.concat(chunks).toString()));
    return {
      commit: sha,
      files: siblings
        .filter(({ rfilename }) => PLAIN_PATH.test(rfilename))
        .map(({ rfilename, size, lfs }) => ({ path: rfilename, size: size ?? undefined, sha256: lfs?.sha256 })),
      languages: [cardData?.language].flat().filter((code) => typeof code === 'string'),
    };
  } catch (error) {
    throw modelError(`The answer for ${what} is not a list of a model's files. Is HF_ENDPOINT right?`, error);
  }
}

/** The file appears whole or not at all, also when several processes fetch it at once. */
export async function writeWhole(path: string, content: AsyncIterable<Uint8Array> | Uint8Array[]): Promise<void> {
  const partial = `${path}.${randomUUID()}${PARTIAL_ENDING}`;
  try {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(partial, 'w');
    try {
      for await (const chunk of content) await file.appendFile(chunk);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw modelError(`Cannot save the model (${messageOf(error)}). TAGPULSE_HF_HOME chooses another folder.`, error);
  }
}

export async function* fetchFile(address: HubAddress, file: HubFile, transfer: Transfer): AsyncGenerator<Uint8Array> {
  const what = `${file.path} of ${address.repository}`;
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of request(`${address.repository}/resolve/${address.revision}/${file.path}`, what, transfer)) {
    hash.update(chunk);
    size += chunk.length;
    yield chunk;
  }
  if (size !== (file.size ?? size) || (file.sha256 && file.sha256 !== hash.digest('hex'))) {
    throw new TagpulseError('unavailable', `The download of ${what} is damaged. Try again.`);
  }
}

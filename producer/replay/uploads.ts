import { createWriteStream } from 'node:fs';
import { mkdir, readdir, rename, rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ignoring, TagpulseError } from '../../core/base/errors.ts';
import { HOUR, MINUTE } from '../../core/base/time.ts';
import { Collection } from '../../core/documents/collection.ts';
import type { DocumentStore } from '../../core/ports/store.ts';
import { type Input, openInput } from '../files/input.ts';

export interface Upload {
  id: string;
  name: string;
  bytes: number;
}

/** `played` to its end, or `dropped` on the way. */
export type UploadUse = 'needed' | 'played' | 'dropped' | 'unused';

const MOST_FILES = 100;
const UNUSED_LIFETIME = HOUR;
/** A store that loses its last writes takes a finished replay up again, so its file is only set aside at first. */
const PLAYED_LIFETIME = 2 * MINUTE;
const PLAYED = '.played';
const UNPACKED_FACTOR = 4;

export function tooLarge(limit: number): TagpulseError {
  return new TagpulseError('too_large', `The file is larger than the limit of ${limit / 2 ** 20} MB for uploads`);
}

/** Streams bytes to a new file, which is removed again if they fail or pass the limit. Gives their number. */
export async function saveStream(bytes: AsyncIterable<Buffer>, path: string, limit: number): Promise<number> {
  let size = 0;
  async function* limited(): AsyncGenerator<Buffer> {
    for await (const chunk of bytes) {
      size += chunk.length;
      if (size > limit) throw tooLarge(limit);
      yield chunk;
    }
  }
  const file = createWriteStream(path, { flush: true, mode: 0o600 });
  try {
    await pipeline(limited, file);
    return size;
  } catch (error) {
    // Removing a file that is still being opened would leave it behind.
    if (!file.closed) await new Promise<void>((resolve) => file.once('close', resolve));
    await rm(path, { force: true });
    throw error;
  }
}

/** Uploaded files, in a folder that all processes share. A replay of one takes its id. */
export class Uploads {
  readonly folder: string;
  readonly limit: number;
  readonly unpackedLimit: number;
  readonly #records: Collection<Upload>;

  constructor(store: DocumentStore, dataDir: string, limit: number) {
    this.folder = join(dataDir, 'uploads');
    this.limit = limit;
    this.unpackedLimit = limit * UNPACKED_FACTOR;
    this.#records = new Collection(store, '_uploads');
  }

  async add(name: string, bytes: AsyncIterable<Buffer>): Promise<Upload> {
    await mkdir(this.folder, { recursive: true });
    if ((await this.#ids()).length >= MOST_FILES) {
      throw new TagpulseError('limit_reached', `${MOST_FILES} uploads are waiting. Start or delete one first.`);
    }
    const id = crypto.randomUUID();
    const upload = { id, name, bytes: await saveStream(bytes, join(this.folder, id), this.limit) };
    await this.#records.create(id, upload);
    return upload;
  }

  async require(id: string): Promise<Upload> {
    const upload = await this.#records.get(id);
    if (!upload)
      throw new TagpulseError('not_found', 'There is no such upload. One that is not played is kept for an hour.');
    return upload;
  }

  async open({ id, name }: Pick<Upload, 'id' | 'name'>): Promise<Input> {
    const path = join(this.folder, id);
    await rename(path + PLAYED, path).catch(ignoring('ENOENT'));
    return openInput(path, name);
  }

  async remove(id: string): Promise<void> {
    await this.#records.delete(id);
    for (const suffix of ['', PLAYED]) await rm(join(this.folder, id + suffix), { force: true });
  }

  async sweep(useOf: (id: string) => Promise<UploadUse>): Promise<void> {
    for (const id of await this.#ids()) {
      const use = await useOf(id);
      if (use === 'played') await this.#setAside(id);
      if (use === 'dropped' || (use === 'unused' && (await this.#isOlder(id, UNUSED_LIFETIME)))) await this.remove(id);
    }
    for (const id of await this.#ids(PLAYED)) {
      if ((await this.#isOlder(id + PLAYED, PLAYED_LIFETIME)) && (await useOf(id)) !== 'needed') await this.remove(id);
    }
  }

  async #setAside(id: string): Promise<void> {
    const [path, now] = [join(this.folder, id), new Date()];
    await utimes(path, now, now).catch(ignoring('ENOENT'));
    await rename(path, path + PLAYED).catch(ignoring('ENOENT'));
  }

  /** False for a file that is gone, since another producer may just have renamed it. */
  async #isOlder(name: string, age: number): Promise<boolean> {
    const stats = await stat(join(this.folder, name)).catch(ignoring('ENOENT'));
    return stats !== undefined && Date.now() - stats.mtimeMs >= age;
  }

  async #ids(suffix = ''): Promise<string[]> {
    const names = await readdir(this.folder).catch(() => []);
    const ids = names.filter((name) => name.endsWith(suffix)).map((name) => name.slice(0, name.length - suffix.length));
    return ids.filter((id) => /^[\da-f-]{36}$/.test(id));
  }
}

import { createWriteStream } from 'node:fs';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Collection } from '../../core/collection.ts';
import { TagpulseError } from '../../core/errors.ts';
import type { DocumentStore } from '../../core/ports/store.ts';
import { HOUR } from '../../core/time.ts';
import { type Input, openInput } from '../files/input.ts';

export interface Upload {
  id: string;
  name: string;
  bytes: number;
}

const MOST_FILES = 100;
const UNUSED_LIFETIME = HOUR;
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

  open({ id, name }: Pick<Upload, 'id' | 'name'>): Promise<Input> {
    return openInput(join(this.folder, id), name);
  }

  async remove(id: string): Promise<void> {
    await this.#records.delete(id);
    await rm(join(this.folder, id), { force: true });
  }

  /** Removes the files of ended replays, and those that nobody started. `isNeeded` is undefined for the latter. */
  async sweep(isNeeded: (id: string) => Promise<boolean | undefined>): Promise<void> {
    for (const id of await this.#ids()) {
      const changedAt = (await stat(join(this.folder, id)).catch(() => undefined))?.mtimeMs ?? 0;
      if (!((await isNeeded(id)) ?? Date.now() - changedAt < UNUSED_LIFETIME)) await this.remove(id);
    }
  }

  async #ids(): Promise<string[]> {
    const names = await readdir(this.folder).catch(() => []);
    return names.filter((name) => /^[\da-f-]{36}$/.test(name));
  }
}

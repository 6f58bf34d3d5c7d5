import { createWriteStream, existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { TagpulseError } from '../../core/base/errors.ts';
import { MB } from '../../core/base/limits.ts';
import { HOUR, MINUTE } from '../../core/base/time.ts';
import { Collection } from '../../core/documents/collection.ts';
import type { Files, LocalFiles } from '../../core/ports/files.ts';
import type { DocumentStore } from '../../core/ports/store.ts';
import type { WirePreview } from '../../core/wire/replays.ts';
import { openInput } from '../files/input.ts';
import type { ReaderOptions } from '../files/read-posts.ts';
import { type PostsListener, previewFile } from './preview.ts';
import { clearScratch, withScratchFile } from './scratch.ts';

export interface Upload {
  id: string;
  name: string;
  bytes: number;
}

interface UploadsOptions {
  store: DocumentStore;
  files: Pick<Files, 'put' | 'hold' | 'list' | 'remove'>;
  dataDir: string;
  /** Of the files' keys; it ends in `/`. */
  prefix: string;
  limit: number;
}

/** `played` to its end, or `dropped` on the way. */
export type UploadUse = 'needed' | 'played' | 'dropped' | 'unused';

const MOST_FILES = 100;
const UNUSED_LIFETIME = HOUR;
/** A store that loses its last writes takes a finished replay up again, so its file stays a while. */
const PLAYED_LIFETIME = 2 * MINUTE;
/** Version 0.1 gave this ending to a file that had played. */
const SET_ASIDE = '.played';
const STRAY_SEARCH_INTERVAL = 10 * MINUTE;
const UNPACKED_FACTOR = 4;

export function tooLarge(limit: number): TagpulseError {
  return new TagpulseError('too_large', `The file is larger than the limit of ${limit / MB} MB for uploads`);
}

/** Streams bytes to a new file, and gives their number. */
async function saveStream(bytes: AsyncIterable<Buffer>, path: string, limit: number): Promise<number> {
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
    throw error;
  }
}

/** Uploaded files, which all processes can read. A replay of one takes its id. */
export class Uploads {
  /** On this machine, for work in progress. */
  readonly scratchFolder: string;
  readonly limit: number;
  readonly unpackedLimit: number;
  readonly #records: Collection<Upload & { playedAt?: number }>;
  readonly #files: UploadsOptions['files'];
  readonly #prefix: string;
  #arriving = 0;
  #sweptAt = -Infinity;

  constructor({ store, files, dataDir, prefix, limit }: UploadsOptions) {
    this.scratchFolder = join(dataDir, prefix);
    this.limit = limit;
    this.unpackedLimit = limit * UNPACKED_FACTOR;
    this.#records = new Collection(store, '_uploads');
    this.#files = files;
    this.#prefix = prefix;
  }

  async add(name: string, bytes: AsyncIterable<Buffer>): Promise<Upload> {
    const [stored, records] = await Promise.all([this.#stored(), this.#records.all()]);
    if (stored.filter(({ id }) => !records.get(id)?.playedAt).length + this.#arriving >= MOST_FILES) {
      throw new TagpulseError('limit_reached', `${MOST_FILES} uploads are waiting. Start or delete one first.`);
    }
    this.#arriving++;
    return withScratchFile(this.scratchFolder, async (path) => {
      const upload = { id: crypto.randomUUID(), name, bytes: await saveStream(bytes, path, this.limit) };
      await this.#files.put(this.#prefix + upload.id, path);
      await this.#records.create(upload.id, upload);
      return upload;
    }).finally(() => this.#arriving--);
  }

  async require(id: string): Promise<Upload> {
    const upload = await this.#records.get(id);
    if (!upload)
      throw new TagpulseError('not_found', 'There is no such upload. One that is not played is kept for an hour.');
    return upload;
  }

  /** Makes the one file readable on this machine, and the scratch folder ready for whoever reads it. */
  async hold(id: string, signal?: AbortSignal): Promise<LocalFiles> {
    await mkdir(this.scratchFolder, { recursive: true });
    const held = await this.#files.hold([this.#prefix + id], signal);
    if (existsSync(held.paths[0])) return held;
    held.release();
    return this.#files.hold([this.#prefix + id + SET_ASIDE], signal);
  }

  async preview({ id, name }: Upload, options: ReaderOptions, onPosts?: PostsListener): Promise<WirePreview> {
    const held = await this.hold(id);
    try {
      return await previewFile(
        await openInput(held.paths[0], name),
        { ...options, unpackedLimit: this.unpackedLimit },
        onPosts,
      );
    } finally {
      held.release();
    }
  }

  async remove(id: string): Promise<void> {
    await this.#records.delete(id);
    await this.#files.remove([this.#prefix + id, this.#prefix + id + SET_ASIDE]);
  }

  async sweep(useOf: (id: string) => Promise<UploadUse>): Promise<void> {
    // S3 charges for each listing, and without records only a crash can have left a file.
    if (Date.now() - this.#sweptAt < STRAY_SEARCH_INTERVAL && (await this.#records.all()).size === 0) return;
    for (const { id, modifiedAt } of await this.#stored()) {
      if ((await this.#expiry(id, await useOf(id), modifiedAt)) <= Date.now()) await this.remove(id);
    }
    await clearScratch(this.scratchFolder);
    this.#sweptAt = Date.now();
  }

  async #expiry(id: string, use: UploadUse, modifiedAt: number): Promise<number> {
    if (use === 'needed') return Infinity;
    if (use === 'dropped') return -Infinity;
    if (use === 'unused') return modifiedAt + UNUSED_LIFETIME;
    const record = await this.#records.update(id, (upload) =>
      upload && !upload.playedAt ? { ...upload, playedAt: Date.now() } : undefined,
    );
    return (record?.playedAt ?? modifiedAt) + PLAYED_LIFETIME;
  }

  async #stored(): Promise<Array<{ id: string; modifiedAt: number }>> {
    return (await this.#files.list(this.#prefix))
      .map(({ key, modifiedAt }) => ({ id: key.slice(this.#prefix.length).replace(SET_ASIDE, ''), modifiedAt }))
      .filter(({ id }) => /^[\da-f-]{36}$/.test(id));
  }
}

import { mkdir, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { sideBySide } from '../../core/async/side-by-side.ts';
import { childController, untilAborted } from '../../core/async/signals.ts';
import { Wakeup } from '../../core/async/wakeup.ts';
import { TagpulseError } from '../../core/base/errors.ts';
import { MB } from '../../core/base/limits.ts';
import { SECOND } from '../../core/base/time.ts';
import type { LocalFiles } from '../../core/ports/files.ts';

/** What a file takes on a disk at the least. Counting it also bounds the number of copies. */
const LEAST_BYTES = 8192;
const REQUESTS_PER_HOLD = 8;
const WAIT_FOR_ROOM_MS = 5 * SECOND;

interface Origin {
  /** Undefined if there is no such file. */
  sizeOf(key: string, signal: AbortSignal): Promise<number | undefined>;
  /** False, with nothing written, if there is no such file. */
  download(key: string, path: string, signal: AbortSignal): Promise<boolean>;
}

interface FileCacheOptions {
  folder: string;
  limitBytes: number;
  /** If false, a copy lasts only while it is held. */
  keepsCopies: boolean;
  origin: Origin;
}

interface Copy {
  key: string;
  bytes: number;
  /** In a folder of its own, so that removing an old copy of a key cannot meet a new one. */
  path: string;
  holders: number;
  /** Set by the first holder that comes to it; the others wait for the same. */
  filling?: Promise<void>;
  isWhole: boolean;
  discarded: AbortController;
}

function sum(sizes: Iterable<number>): number {
  return [...sizes].reduce((total, bytes) => total + Math.max(bytes, LEAST_BYTES), 0);
}

/** Local copies of files that never change. Room is made by removing the least recently used that nobody holds. */
export class FileCache {
  readonly #options: FileCacheOptions;
  /** The least recently used comes first. */
  readonly #copies = new Map<string, Copy>();
  readonly #released = new Wakeup();
  /** Includes copies that are forgotten but still held. */
  #usedBytes = 0;
  #copiesMade = 0;
  #removals: Promise<unknown> = Promise.resolve();

  constructor(options: FileCacheOptions) {
    this.#options = options;
  }

  keys(): string[] {
    return [...this.#copies.keys()];
  }

  has(key: string): boolean {
    return this.#copies.has(key);
  }

  async hold(keys: readonly string[], signal?: AbortSignal): Promise<LocalFiles> {
    signal?.throwIfAborted();
    const { origin, folder } = this.#options;
    const held = new Map<string, Copy>();
    const release = (): void => {
      for (const copy of held.values()) this.#release(copy);
      held.clear();
    };
    const fetching = signal ? childController(signal) : new AbortController();
    try {
      // Sizes come first, so that a hold which cannot fit downloads nothing and pushes nothing out.
      const sizes = new Map<string, number>();
      const absent = [...new Set(keys)].filter((key) => !this.#pin(key, held));
      await sideBySide(absent, REQUESTS_PER_HOLD, async (key) => {
        const size = await origin.sizeOf(key, fetching.signal);
        if (size !== undefined) sizes.set(key, size);
      });
      await this.#reserve(sizes, held, fetching.signal);
      await sideBySide(held.values(), REQUESTS_PER_HOLD, (copy) => {
        copy.filling ??= this.#fill(copy, () => origin.download(copy.key, copy.path, copy.discarded.signal));
        return untilAborted(copy.filling, fetching.signal);
      });
      return { paths: keys.map((key) => held.get(key)?.path ?? join(folder, 'missing', basename(key))), release };
    } catch (error) {
      release();
      throw error;
    } finally {
      fetching.abort();
    }
  }

  /** Keeps a file that is at hand, if there is room. Failing to is no error, since the origin has it. */
  async offer(key: string, bytes: number, saveAt: (path: string) => Promise<void>): Promise<void> {
    void this.forget([key]);
    if (!this.#options.keepsCopies || !this.#makeRoom(sum([bytes]))) return;
    const copy = this.#add(key, bytes);
    copy.filling = this.#fill(copy, () => saveAt(copy.path).then(() => true));
    await copy.filling.catch(() => undefined);
    this.#release(copy);
  }

  /** Resolves when their copies are off the disk. One that is held goes when it is released. */
  async forget(keys: Iterable<string>): Promise<void> {
    for (const key of keys) {
      const copy = this.#copies.get(key);
      if (copy) this.#forget(copy);
    }
    await this.#removals;
  }

  #pin(key: string, held: Map<string, Copy>): boolean {
    const copy = this.#copies.get(key);
    if (!copy) return false;
    copy.holders++;
    held.set(key, copy);
    this.#copies.delete(key);
    this.#copies.set(key, copy);
    return true;
  }

  /** Takes room for all or none. */
  async #reserve(sizes: Map<string, number>, held: Map<string, Copy>, signal: AbortSignal): Promise<void> {
    const { limitBytes } = this.#options;
    for (const deadline = Date.now() + WAIT_FOR_ROOM_MS; ; ) {
      // Another hold may have taken up some of them meanwhile.
      for (const key of sizes.keys()) if (this.#pin(key, held)) sizes.delete(key);
      if (this.#makeRoom(sum(sizes.values()))) break;
      const needed = sum(sizes.values()) + sum([...held.values()].map(({ bytes }) => bytes));
      if (needed > limitBytes || Date.now() >= deadline) {
        const cache = `the cache has ${limitBytes / MB} MB${needed > limitBytes ? '' : ', too many of them in use'}`;
        const problem = `This needs ${Math.ceil(needed / MB)} MB of files from S3 at once, and ${cache}`;
        throw new TagpulseError('limit_reached', `${problem}. Ask for less, or raise --cache-size.`);
      }
      await untilAborted(this.#released.wait(deadline - Date.now()), signal);
    }
    for (const [key, bytes] of sizes) held.set(key, this.#add(key, bytes));
  }

  /** False, with nothing removed, if there cannot be enough. */
  #makeRoom(bytes: number): boolean {
    let excess = this.#usedBytes + bytes - this.#options.limitBytes;
    const unwanted: Copy[] = [];
    for (const copy of this.#copies.values()) {
      if (excess <= 0) break;
      if (copy.holders > 0) continue;
      unwanted.push(copy);
      excess -= sum([copy.bytes]);
    }
    if (excess > 0) return false;
    for (const copy of unwanted) this.#forget(copy);
    return true;
  }

  /** The caller holds the new copy. */
  #add(key: string, bytes: number): Copy {
    const path = join(this.#options.folder, String(this.#copiesMade++), basename(key));
    const copy = { key, bytes, path, holders: 1, isWhole: false, discarded: new AbortController() };
    this.#copies.set(key, copy);
    this.#usedBytes += sum([bytes]);
    return copy;
  }

  async #fill(copy: Copy, save: () => Promise<boolean>): Promise<void> {
    try {
      // Otherwise the disk would hold both this copy and those that made room for it.
      await this.#removals;
      await mkdir(dirname(copy.path), { recursive: true });
      copy.isWhole = await save();
    } finally {
      if (!copy.isWhole) this.#forget(copy);
    }
  }

  #release(copy: Copy): void {
    if (--copy.holders > 0) return;
    if (!copy.isWhole || !this.#options.keepsCopies || this.#copies.get(copy.key) !== copy) this.#forget(copy);
    this.#released.wakeAll();
  }

  #forget(copy: Copy): void {
    if (this.#copies.get(copy.key) === copy) this.#copies.delete(copy.key);
    if (copy.holders > 0 || copy.discarded.signal.aborted) return;
    copy.discarded.abort();
    this.#usedBytes -= sum([copy.bytes]);
    const remove = (): Promise<void> => rm(dirname(copy.path), { recursive: true, force: true, maxRetries: 3 });
    // A download that is broken off must end first, or it could write its file after the removal.
    this.#removals = Promise.allSettled([this.#removals, copy.filling])
      .then(remove)
      .catch(() => undefined);
  }
}

import { mkdir, rmdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ignoring } from '../../../core/base/errors.ts';
import { HOUR, MINUTE } from '../../../core/base/time.ts';
import type { Logger } from '../../../core/ports/logger.ts';
import type { ArchivePart, Store } from '../../../core/ports/store.ts';
import { type ArchiveLayout, linkOrCopy, namesIn, remove, streamFolder } from '../layout.ts';

/** Long enough for queries in flight, and for a store that lost its last writes to list a part again. */
const GRACE_MS = 2 * MINUTE;
const SCRATCH_LIFE_MS = 6 * HOUR;

export interface FileSweeperOptions {
  layout: ArchiveLayout;
  store: Store;
  logger: Logger;
  graceMs?: number;
  /** How the names of this store's parts start. */
  prefix(): Promise<string>;
}

/** Makes the folders follow the store's list of parts. */
export class FileSweeper {
  readonly #options: FileSweeperOptions;
  #unlistedSince = new Map<string, number>();
  #warnedOfStrangers = false;

  constructor(options: FileSweeperOptions) {
    this.#options = options;
  }

  async tidy(): Promise<void> {
    const { layout, store } = this.#options;
    // The clock and the folders are read before the store, so a pause here cannot make a new file look stale.
    const now = Date.now();
    const stored = new Map<string, string[]>();
    for (const folder of await namesIn(layout.parts)) stored.set(folder, await namesIn(join(layout.parts, folder)));
    const listed = new Map<string, ArchivePart[]>();
    const byStream = new Map((await store.streams()).map(({ name }) => [name, [] as ArchivePart[]]));
    for (const part of await store.parts()) byStream.get(part.stream)?.push(part);
    for (const [stream, parts] of byStream) listed.set(streamFolder(stream), parts);

    await this.#sweep(stored, listed, now);
    for (const folder of new Set([...(await namesIn(layout.published)), ...listed.keys()])) {
      await this.#publish(join(layout.published, folder), listed.get(folder) ?? []);
    }
    for (const name of await namesIn(layout.scratch)) {
      const stats = await stat(join(layout.scratch, name)).catch(ignoring('ENOENT'));
      if (stats && now - stats.mtimeMs > SCRATCH_LIFE_MS) await remove(join(layout.scratch, name));
    }
  }

  async #sweep(stored: Map<string, string[]>, listed: Map<string, ArchivePart[]>, now: number): Promise<void> {
    const { layout, graceMs = GRACE_MS } = this.#options;
    const prefix = await this.#options.prefix();
    const unlistedSince = new Map<string, number>();
    for (const [folder, names] of stored) {
      const isDeletedStream = !listed.has(folder);
      const current = new Set(listed.get(folder)?.map((part) => part.name));
      for (const name of names.filter((candidate) => !current.has(candidate))) {
        const file = join(layout.parts, folder, name);
        const since = this.#unlistedSince.get(file) ?? now;
        if (!name.startsWith(prefix)) this.#warnOfStranger(file);
        else if (isDeletedStream || now - since >= graceMs) await remove(file);
        else unlistedSince.set(file, since);
      }
      if (isDeletedStream) await this.#removeIfEmpty(join(layout.parts, folder));
    }
    this.#unlistedSince = unlistedSince;
  }

  async #publish(folder: string, parts: readonly ArchivePart[]): Promise<void> {
    const wanted = new Map(parts.map((part) => [`${part.name}.parquet`, part]));
    // Old links go first: for an instant a reader may miss a post, but it never sees one twice.
    for (const name of await namesIn(folder)) {
      if (!wanted.delete(name) && /\.parquet(\.copying)?$/.test(name)) await remove(join(folder, name));
    }
    if (parts.length === 0) return this.#removeIfEmpty(folder);
    if (wanted.size > 0) await mkdir(folder, { recursive: true });
    for (const [name, part] of wanted) {
      // Queries report a missing part. Here it must not hold up the others.
      await linkOrCopy(this.#options.layout.fileOf(part), join(folder, name)).catch(ignoring('ENOENT'));
    }
  }

  async #removeIfEmpty(folder: string): Promise<void> {
    await rmdir(folder).catch(ignoring('ENOENT', 'ENOTEMPTY', 'EEXIST', 'ENOTDIR'));
  }

  #warnOfStranger(file: string): void {
    if (this.#warnedOfStrangers) return;
    this.#warnedOfStrangers = true;
    this.#options.logger.warn(
      `The archive has files from another or an emptied store, such as ${file}. They are kept, but not queried.`,
    );
  }
}

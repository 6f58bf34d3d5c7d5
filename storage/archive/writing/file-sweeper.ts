import { dirname, join } from 'node:path';
import { fileOf } from '../../../core/archive/damage.ts';
import { AREAS, keyOf, ownMark, streamFolder } from '../../../core/archive/keys.ts';
import { inlinedIn } from '../../../core/archive/matches.ts';
import { MINUTE, SECOND } from '../../../core/base/time.ts';
import type { SweepResult } from '../../../core/ports/archive.ts';
import type { Catalog, Segment } from '../../../core/ports/catalog.ts';
import type { Files } from '../../../core/ports/files.ts';
import type { Logger } from '../../../core/ports/logger.ts';
import type { DocumentStore, StreamStore } from '../../../core/ports/store.ts';
import type { WindowStore } from '../../../core/ports/windows.ts';
import { indexName } from '../sides/deleted-rows.ts';
import { removeIfEmpty } from './publish.ts';

/** Long enough for queries in flight, and for a store that lost its last writes to list a file again. */
const GRACE_MS = 2 * MINUTE;
/**
 * A new file is unlisted too, until its writer lists it. If the whole machine is paused between the two, the
 * sweeper could wake first and find the grace used up. So it counts at most this much between two sweeps, and a
 * writer gives up a file that it has not listed within the rest of the grace, less a margin.
 */
const LONGEST_STEP_MS = 65 * SECOND;
export const LISTING_DEADLINE_MS = 40 * SECOND;

export interface FileSweeperOptions {
  files: Files;
  store: Catalog & DocumentStore & StreamStore & WindowStore;
  logger: Logger;
  graceMs?: number;
}

function matchKeys({ stream, matches = [] }: Segment): string[] {
  return matches.filter((item) => !inlinedIn(item)).map((name) => keyOf('sides', stream, name));
}

/** Makes the files follow the store. */
export class FileSweeper {
  readonly #options: FileSweeperOptions;
  #unlistedFor = new Map<string, number>();
  #sweptAt = performance.now();
  #warnedOfStrangers = false;

  constructor(options: FileSweeperOptions) {
    this.#options = options;
  }

  async sweep(atOnce = false): Promise<SweepResult> {
    const { files, store, graceMs = GRACE_MS } = this.#options;
    // Only what was listed before the files were read can be missing, and only what is unlisted after can be waste.
    const earlier = await store.segments();
    const stored = (await Promise.all(Object.values(AREAS).map((area) => files.list(area)))).flat();
    const streams = (await store.streams()).map(({ name }) => name);
    const [needed, mark] = [await this.#neededKeys(streams), await ownMark(store)];
    const folders = new Set(streams.map(streamFolder));
    const step = Math.min(performance.now() - this.#sweptAt, LONGEST_STEP_MS);
    this.#sweptAt = performance.now();

    const bytes = new Map(streams.map((stream) => [stream, 0]));
    const unlistedFor = new Map<string, number>();
    const waste: string[] = [];
    for (const { key, bytes: size } of stored) {
      const [folder, name] = key.split('/').slice(-2);
      const stream = needed.get(key);
      const time = (this.#unlistedFor.get(key) ?? -step) + step;
      if (stream) bytes.set(stream, (bytes.get(stream) ?? 0) + size);
      else if (!name.startsWith(mark)) this.#warnOfStranger(key);
      else if (atOnce || !folders.has(folder) || time >= graceMs) waste.push(key);
      else unlistedFor.set(key, time);
    }
    await files.remove(waste);
    this.#unlistedFor = unlistedFor;
    await this.#clearFolders(waste.filter((key) => !folders.has(key.split('/').at(-2) as string)));

    const sizes = new Map(stored.map((file) => [file.key, file.bytes]));
    const seemsWhole = (segment: Segment): boolean =>
      sizes.get(fileOf(segment)) === segment.fileBytes && matchKeys(segment).every((key) => sizes.has(key));
    return { bytes, suspects: earlier.filter((segment) => needed.has(fileOf(segment)) && !seemsWhole(segment)) };
  }

  /** Each with its stream. */
  async #neededKeys(streams: readonly string[]): Promise<Map<string, string>> {
    const { store } = this.#options;
    const needed = new Map<string, string>();
    for (const segment of await store.segments()) {
      const { stream, missedDeletions = [] } = segment;
      const others = [indexName(segment), ...missedDeletions].map((name) => keyOf('sides', stream, name));
      for (const key of [fileOf(segment), ...matchKeys(segment), ...others]) needed.set(key, stream);
    }
    for (const stream of streams)
      for (const pack of await store.packs(stream)) needed.set(keyOf('packs', stream, pack), stream);
    return needed;
  }

  async #clearFolders(ofDeletedStreams: readonly string[]): Promise<void> {
    const { files } = this.#options;
    for (const folder of files.folder ? new Set(ofDeletedStreams.map(dirname)) : []) {
      await removeIfEmpty(join(files.folder as string, folder));
    }
  }

  #warnOfStranger(key: string): void {
    if (this.#warnedOfStrangers) return;
    this.#warnedOfStrangers = true;
    this.#options.logger.warn(
      `The archive has files from another or an emptied store, such as ${key}. They are kept, but not queried.`,
    );
  }
}

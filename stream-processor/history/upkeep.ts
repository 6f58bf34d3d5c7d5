import { Collection } from '../../core/collection.ts';
import { messageOf } from '../../core/errors.ts';
import type { PostLog } from '../../core/ports/log.ts';
import type { Logger } from '../../core/ports/logger.ts';
import type { ArchivePart } from '../../core/ports/store.ts';
import { expiryTime, type Retention } from '../../core/retention.ts';
import type { Settings, SettingsStore } from '../../core/settings.ts';
import type { StreamRecord } from '../../core/stream.ts';
import { SECOND } from '../../core/time.ts';
import type { BlockMerger } from '../block-merger.ts';
import { backfillPart } from './backfill.ts';
import { compact } from './compaction.ts';
import { Expirer } from './expirer.ts';
import { Purger } from './purger.ts';
import { groupBy, type Term } from './term.ts';

const RETRY_MS = 10 * SECOND;
/** One part is matched on this thread while DuckDB rewrites the other. */
const BACKFILLS_AT_ONCE = 2;

export interface UpkeepOptions {
  log: PostLog;
  settings: SettingsStore;
  logger: Logger;
  retention: Retention;
}

interface StreamJobs {
  expirer: Expirer;
  purger: Purger;
  retryAt: number;
}

interface Tracked {
  tagVersion: number;
  series: number[];
}

/** Every job that rewrites parts. They take turns, so none can undo another's work. */
export class Upkeep {
  readonly #term: Term;
  readonly #merger: BlockMerger;
  readonly #options: UpkeepOptions;
  readonly #tracked: Collection<Tracked>;
  #jobs = new Map<string, StreamJobs>();

  constructor(term: Term, merger: BlockMerger, options: UpkeepOptions) {
    this.#merger = merger;
    this.#term = term;
    this.#options = options;
    this.#tracked = new Collection(term.store, '_archive');
  }

  /** Does the most urgent job of each stream. True if more may be waiting. */
  async step(): Promise<boolean> {
    const { store, signal } = this.#term;
    await this.#dropUntracked(await this.#options.settings.read());
    const streams = await store.streams();
    const parts = groupBy(await store.parts(), (part) => part.stream);
    this.#jobs = new Map(streams.map(({ name }) => [name, this.#jobs.get(name) ?? this.#newJobs(name)]));
    let isBusy = false;
    for (const stream of streams) {
      const jobs = this.#jobs.get(stream.name) as StreamJobs;
      if (performance.now() < jobs.retryAt) continue;
      try {
        if (await this.#stepStream(stream, parts.get(stream.name) ?? [], jobs)) isBusy = true;
      } catch (error) {
        signal.throwIfAborted();
        // Deleting a stream takes its files from under a running job.
        if (!(await store.stream(stream.name))) continue;
        jobs.retryAt = performance.now() + RETRY_MS;
        this.#options.logger.warn(`Upkeep of the archive of "${stream.name}" will be tried again: ${messageOf(error)}`);
      }
    }
    return isBusy;
  }

  #newJobs(stream: string): StreamJobs {
    const { log, retention } = this.#options;
    return { expirer: new Expirer(this.#term, retention), purger: new Purger(this.#term, log, stream), retryAt: 0 };
  }

  async #stepStream(stream: StreamRecord, parts: ArchivePart[], { expirer, purger }: StreamJobs): Promise<boolean> {
    const term = this.#term;
    // Read after the parts, so that no part knows a tag that these settings do not.
    const snapshot = await this.#options.settings.snapshot();
    const { tags, tagVersion } = snapshot.settings;
    if (await expirer.sweepIfDue(stream, parts, tags)) return true;
    if (await purger.isReady()) {
      await purger.purge({
        parts: (await term.store.parts()).filter((part) => part.stream === stream.name),
        tags: (await this.#options.settings.read()).tags,
        archivedSince: expiryTime(stream, this.#options.retention.archive, Date.now()),
      });
      return true;
    }
    // Newest first, since that is what a chart shows.
    const stale = parts.filter((part) => part.tagVersion < tagVersion).sort((a, b) => b.lastTime - a.lastTime);
    const backfills = stale.slice(0, BACKFILLS_AT_ONCE).map(async (part) => {
      const windows = await backfillPart(term, part, snapshot);
      if (windows) this.#merger.noteCommitted({ stream: stream.name, windows });
    });
    // Even after a failure, none may run on into the next job.
    await Promise.allSettled(backfills);
    await Promise.all(backfills);
    return (await compact(term, parts, tagVersion)) || stale.length > 0;
  }

  /** Editing or removing a tag frees its windows, but a crash can come between the two. */
  async #dropUntracked({ tags, tagVersion }: Settings): Promise<void> {
    const before = (await this.#tracked.get('tracked')) ?? { tagVersion: 0, series: [] };
    if (before.tagVersion >= tagVersion) return;
    const series = tags.map((tag) => tag.series);
    const since = Array.from({ length: tagVersion - before.tagVersion }, (_, index) => tagVersion - index);
    const current = new Set(series);
    for (const old of [...before.series, ...since]) if (!current.has(old)) await this.#term.store.dropSeries(old);
    await this.#tracked.set('tracked', { tagVersion, series });
  }
}

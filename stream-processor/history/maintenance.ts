import { messageOf } from '../../core/base/errors.ts';
import { SECOND } from '../../core/base/time.ts';
import { Collection } from '../../core/documents/collection.ts';
import type { PostLog } from '../../core/ports/log.ts';
import type { Logger } from '../../core/ports/logger.ts';
import type { ArchivePart } from '../../core/ports/store.ts';
import type { Settings, SettingsStore } from '../../core/settings/settings.ts';
import { expiryTime, type Retention } from '../../core/streams/retention.ts';
import type { StreamRecord } from '../../core/streams/stream.ts';
import type { BlockMerger } from '../block-merger.ts';
import { backfillPart } from './backfill.ts';
import { compact } from './compaction.ts';
import { Expirer } from './expirer.ts';
import { groupBy, type LeaderContext } from './leader-context.ts';
import { Purger } from './purger.ts';

const RETRY_MS = 10 * SECOND;
/** One part is matched on this thread while DuckDB rewrites the other. */
const BACKFILLS_AT_ONCE = 2;

export interface MaintenanceOptions {
  log: PostLog;
  settings: SettingsStore;
  logger: Logger;
  retention: Retention;
}

interface StreamState {
  stream: StreamRecord;
  parts: ArchivePart[];
  settings: Settings;
}

interface Job {
  name: string;
  /** True if it found work, after which the list of parts is out of date. */
  run(state: StreamState): Promise<boolean>;
  retryAt?: number;
}

interface Tracked {
  tagVersion: number;
  series: number[];
}

/** Every job that rewrites parts. They take turns, so none can undo another's work. */
export class Maintenance {
  readonly #term: LeaderContext;
  readonly #merger: BlockMerger;
  readonly #options: MaintenanceOptions;
  readonly #tracked: Collection<Tracked>;
  #jobs = new Map<string, Job[]>();

  constructor(term: LeaderContext, merger: BlockMerger, options: MaintenanceOptions) {
    this.#merger = merger;
    this.#term = term;
    this.#options = options;
    this.#tracked = new Collection(term.store, '_archive');
  }

  /** Does the most urgent job of each stream. True if more may be waiting. */
  async step(): Promise<boolean> {
    const { store } = this.#term;
    const streams = await store.streams();
    const parts = groupBy(await store.parts(), (part) => part.stream);
    // Read after the parts, so that no part knows a tag that these settings do not.
    const settings = await this.#options.settings.read();
    await this.#dropUntracked(settings);
    this.#jobs = new Map(streams.map(({ name }) => [name, this.#jobs.get(name) ?? this.#newJobs(name)]));
    let isBusy = false;
    for (const stream of streams) {
      if (await this.#stepStream({ stream, parts: parts.get(stream.name) ?? [], settings })) isBusy = true;
    }
    return isBusy;
  }

  /** A job that fails rests by itself, so one damaged part does not stop the expiry that would remove it. */
  async #stepStream(state: StreamState): Promise<boolean> {
    const { name } = state.stream;
    for (const job of this.#jobs.get(name) ?? []) {
      try {
        if (performance.now() >= (job.retryAt ?? 0) && (await job.run(state))) return true;
      } catch (error) {
        this.#term.signal.throwIfAborted();
        // Deleting a stream takes its files from under a running job.
        if (!(await this.#term.store.stream(name))) return false;
        job.retryAt = performance.now() + RETRY_MS;
        this.#options.logger.warn(`The ${job.name} of "${name}" will be tried again: ${messageOf(error)}`);
        return true;
      }
    }
    return false;
  }

  /** Most urgent first. */
  #newJobs(name: string): Job[] {
    const expirer = new Expirer(this.#term, this.#options.retention);
    const purger = new Purger(this.#term, this.#options.log, name);
    return [
      { name: 'expiry', run: ({ stream, parts, settings }) => expirer.sweepIfDue(stream, parts, settings.tags) },
      { name: 'purge', run: ({ stream }) => this.#purge(purger, stream) },
      { name: 'compaction', run: ({ parts, settings }) => compact(this.#term, parts, settings.tagVersion) },
      { name: 'backfill', run: (state) => this.#backfill(state) },
    ];
  }

  async #purge(purger: Purger, stream: StreamRecord): Promise<boolean> {
    if (!(await purger.isReady())) return false;
    await purger.purge({
      parts: (await this.#term.store.parts()).filter((part) => part.stream === stream.name),
      tags: (await this.#options.settings.read()).tags,
      archivedSince: expiryTime(stream, this.#options.retention.archive, Date.now()),
    });
    return true;
  }

  async #backfill({ stream, parts }: StreamState): Promise<boolean> {
    // Read afresh, since work done for older settings would be refused.
    const snapshot = await this.#options.settings.snapshot();
    const stale = parts.filter((part) => part.tagVersion < snapshot.settings.tagVersion);
    // Newest first, since that is what a chart shows.
    const chosen = stale.sort((a, b) => b.lastTime - a.lastTime).slice(0, BACKFILLS_AT_ONCE);
    const backfills = chosen.map(async (part) => {
      const windows = await backfillPart(this.#term, part, snapshot);
      if (windows) this.#merger.noteCommitted({ stream: stream.name, windows });
    });
    // Even after a failure, none may run on into the next job.
    await Promise.allSettled(backfills);
    await Promise.all(backfills);
    return chosen.length > 0;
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

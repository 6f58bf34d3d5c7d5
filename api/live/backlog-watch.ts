import type { PostLog } from '../../core/ports/log.ts';
import type { CommitStore, DocumentStore } from '../../core/ports/store.ts';
import { ClassifierReports } from '../../core/streams/classifier-report.ts';
import { readProgress } from '../../core/streams/progress.ts';
import type { LiveStatus } from '../../core/wire/live.ts';

const MAX_SIGHTINGS = 3600;

/** Tells how long accepted posts have waited, from the oldest sighting of the log's end that is still uncounted. */
export class BacklogWatch {
  readonly #log: PostLog;
  readonly #store: CommitStore;
  readonly #reports: ClassifierReports;
  #sightings: Array<{ time: number; ends: number[] }> = [];
  #looking = false;
  status: Pick<LiveStatus, 'behindSeconds' | 'slowModel'> = { behindSeconds: 0 };

  constructor(log: PostLog, store: CommitStore & DocumentStore) {
    this.#log = log;
    this.#store = store;
    this.#reports = new ClassifierReports(store);
  }

  async look(): Promise<void> {
    if (this.#looking) return;
    this.#looking = true;
    const time = Date.now();
    // While the log or the store is away nothing is counted either, so the wait grows.
    const progress = await readProgress(this.#log, this.#store).catch(() => undefined);
    if (this.#sightings.length < MAX_SIGHTINGS) this.#sightings.push({ time, ends: progress?.appended ?? [] });
    if (progress) {
      this.#sightings = this.#sightings.filter(({ ends }) =>
        ends.some((end, partition) => progress.counted[partition] < end),
      );
    }
    const behindSeconds = Math.round((time - (this.#sightings[0]?.time ?? time)) / 1000);
    const slowModel = progress && behindSeconds > 0 ? await this.#reports.read().catch(() => undefined) : undefined;
    this.status = { behindSeconds, slowModel };
    this.#looking = false;
  }
}

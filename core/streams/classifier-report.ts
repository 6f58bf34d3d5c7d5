import { SECOND } from '../base/time.ts';
import { Collection } from '../documents/collection.ts';
import type { DocumentStore } from '../ports/store.ts';
import type { SlowModel } from '../wire/live.ts';

export const REPORT_INTERVAL_MS = 3 * SECOND;
/** Also allows for clocks that differ a little. */
const FRESH_MS = 5 * REPORT_INTERVAL_MS;
const KEY = 'latest';

/** How a processor tells the API that a classifier is what holds up counting. A report that is not repeated lapses. */
export class ClassifierReports {
  readonly #reports: Collection<SlowModel & { time: number }>;

  constructor(store: DocumentStore) {
    this.#reports = new Collection(store, 'slow-model');
  }

  write(model: SlowModel): Promise<void> {
    return this.#reports.set(KEY, { ...model, time: Date.now() });
  }

  async read(): Promise<SlowModel | undefined> {
    const report = await this.#reports.get(KEY);
    if (!report || Math.abs(Date.now() - report.time) > FRESH_MS) return undefined;
    return { name: report.name, postsPerSecond: report.postsPerSecond };
  }
}

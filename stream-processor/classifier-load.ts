import { isUnavailable } from '../core/base/errors.ts';
import { SECOND, sleep } from '../core/base/time.ts';
import type { Meters } from '../core/ports/meters.ts';
import type { DocumentStore } from '../core/ports/store.ts';
import { ClassifierReports, REPORT_INTERVAL_MS } from '../core/streams/classifier-report.ts';

/** How long the classifier should work for one commit. */
const TARGET_MS = SECOND;
const QUOTA = { first: 2000, least: 200, most: 200_000 };
/** A classifier that works for more of the time than this is why posts wait, if they do. */
const BUSY_SHARE = 0.5;

/** What a text costs a classifier, in characters. Even a short one costs something, and a long one is cut. */
export function workOf(text: string): number {
  return Math.min(text.length, 2000) + 20;
}

export interface ClassifierJob {
  model: string;
  posts: number;
  /** The sum of `workOf`. */
  work: number;
}

/** Times a processor's classifier, to size its commits and to say when it is the reason for a backlog. */
export class ClassifierLoad {
  readonly #reports: ClassifierReports;
  readonly #meters: Pick<Meters, 'classified'>;
  #model: string | undefined;
  #quota = QUOTA.first;
  /** Since the last report. */
  #recent = { posts: 0, busyMs: 0, hasFailed: false };
  /** Up to here, the running job is part of `busyMs`. */
  #timedUntil: number | undefined;

  constructor(store: DocumentStore, meters: Pick<Meters, 'classified'>) {
    this.#reports = new ClassifierReports(store);
    this.#meters = meters;
  }

  /** The work at which a commit takes no more posts. */
  quotaFor(model: string | undefined): number {
    return model === this.#model ? this.#quota : QUOTA.first;
  }

  async time({ model, posts, work }: ClassifierJob, classify: () => Promise<void>): Promise<void> {
    const quota = this.quotaFor(model);
    const started = performance.now();
    [this.#model, this.#quota, this.#timedUntil] = [model, quota, started];
    try {
      await classify();
    } catch (error) {
      this.#recent.hasFailed ||= isUnavailable(error);
      throw error;
    } finally {
      this.#addBusyTime();
      this.#timedUntil = undefined;
    }
    const tookMs = performance.now() - started;
    this.#recent.posts += posts;
    this.#meters.classified(model, posts, tookMs / SECOND);
    // It grows by steps, so that one quick job cannot make the next a long one.
    this.#quota = Math.max(QUOTA.least, Math.min((work * TARGET_MS) / tookMs, 2 * quota, QUOTA.most));
  }

  async report(signal: AbortSignal): Promise<void> {
    for (await sleep(REPORT_INTERVAL_MS, signal); !signal.aborted; await sleep(REPORT_INTERVAL_MS, signal)) {
      this.#addBusyTime();
      const { posts, busyMs, hasFailed } = this.#recent;
      this.#recent = { posts: 0, busyMs: 0, hasFailed: false };
      if (this.#model === undefined || !(hasFailed || busyMs > BUSY_SHARE * REPORT_INTERVAL_MS)) continue;
      const postsPerSecond = posts === 0 ? 0 : (posts * SECOND) / busyMs;
      // A store that is away is reported by counting itself.
      await this.#reports.write({ name: this.#model, postsPerSecond }).catch(() => undefined);
    }
  }

  #addBusyTime(): void {
    if (this.#timedUntil === undefined) return;
    const now = performance.now();
    this.#recent.busyMs += now - this.#timedUntil;
    this.#timedUntil = now;
  }
}

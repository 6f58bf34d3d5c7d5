import { SECOND, sleep } from '../../core/base/time.ts';
import type { Post } from '../../core/posts/post.ts';
import {
  isActive,
  type Pace,
  type ReplayProgress,
  type ReplayReport,
  type ReplayState,
  type Tally,
} from '../../core/wire/replays.ts';
import type { WireProgress } from '../../core/wire/streams.ts';
import type { FilePost, PostBatch } from '../files/read-posts.ts';
import { scheduleOf } from './schedule.ts';
import { TimeSorter } from './time-sorter.ts';

export type Update = Pick<ReplayReport, 'state' | 'error' | 'progress'>;

/** Where a replay plays: straight into the log, or into a service over HTTP. */
export interface Stage {
  /** Tells of a pause or a stop. */
  state(): Promise<ReplayState>;
  /** Resolves once the posts are durable, which is the back-pressure. */
  send(posts: Post[]): Promise<void>;
  report(update: Update): Promise<void>;
  offsets(): Promise<Pick<WireProgress, 'appended' | 'counted'>>;
}

export type ReadBatch = PostBatch & { tally: Tally; fraction: number };

export interface PlayOptions {
  pace: Pace;
  /** Changed as the replay goes. Posts that it counts as sent already are not sent again. */
  progress: ReplayProgress;
  signal: AbortSignal;
  tempFolder?: string;
}

/** `uncounted`: all was sent, but no processor seems to be running. */
export type Outcome = 'finished' | 'uncounted' | 'stopped';

const POSTS_PER_SEND = 4000;
const CHARACTERS_PER_SEND = 2_000_000;
const SHORTEST_WAIT = 50;
const LONGEST_WAIT = 250;
/** A replay that falls further behind than this goes on at its pace instead of rushing to catch up. */
const MOST_LAG = 2 * SECOND;
const COUNTING_PATIENCE = 30 * SECOND;
const KEPT_NOTES = 20;
export const UNTIMED_SPEED =
  'Posts without times cannot be played at a speed, so they are spread over about two minutes.';

class Stopped extends Error {}

/** Plays one replay's posts at its pace. */
export class Player {
  readonly #stage: Stage;
  readonly #options: PlayOptions;
  #phase: Update['state'] = 'preparing';
  #pausedFor = 0;
  #queue: Post[] = [];
  #queuedCharacters = 0;
  #sending: Promise<void> = Promise.resolve();

  constructor(stage: Stage, options: PlayOptions) {
    this.#stage = stage;
    this.#options = options;
  }

  async play(batches: AsyncIterable<ReadBatch>): Promise<Outcome> {
    const { pace, progress } = this.#options;
    const done = new AbortController();
    const reporting = this.#keepReporting(done.signal);
    try {
      Object.assign(progress, { warnings: [], rejects: [] });
      await (pace.speed === 'max' ? this.#playFlatOut(batches) : this.#playPaced(batches));
      await this.#flush();
      await this.#sending;
      Object.assign(progress, { total: progress.sent, fraction: 1 });
      return (await this.#waitUntilCounted()) ? 'finished' : 'uncounted';
    } catch (error) {
      if (error instanceof Stopped) return 'stopped';
      throw error;
    } finally {
      await this.#sending.catch(() => undefined);
      done.abort();
      await reporting;
    }
  }

  async #keepReporting(signal: AbortSignal): Promise<void> {
    for (await sleep(LONGEST_WAIT, signal); !signal.aborted; await sleep(SECOND, signal)) {
      // A report that is lost is made good by the next.
      await this.#stage.report({ state: this.#phase, progress: this.#options.progress }).catch(() => undefined);
    }
  }

  async #playFlatOut(batches: AsyncIterable<ReadBatch>): Promise<void> {
    const { progress } = this.#options;
    this.#phase = 'playing';
    let toSkip = progress.sent;
    let checkedAt = performance.now();
    for await (const batch of batches) {
      this.#note(batch);
      progress.fraction = Math.max(progress.fraction, batch.fraction);
      for (const post of batch.posts) if (toSkip-- <= 0 && this.#enqueue(post)) await this.#flush();
      if (performance.now() - checkedAt < LONGEST_WAIT) continue;
      await this.#flush();
      checkedAt = performance.now();
    }
  }

  async #playPaced(batches: AsyncIterable<ReadBatch>): Promise<void> {
    const { pace, progress, tempFolder } = this.#options;
    const sorter = new TimeSorter(tempFolder);
    try {
      for await (const batch of batches) {
        this.#note(batch);
        await sorter.add(batch.posts);
        await this.#waitWhilePaused();
      }
      if (sorter.hasUntimed && typeof pace.speed === 'number') {
        progress.warnings = [...progress.warnings.slice(1 - KEPT_NOTES), UNTIMED_SPEED];
      }
      progress.total = sorter.count;
      this.#phase = 'playing';
      await this.#playSorted(sorter);
    } finally {
      await sorter.close();
    }
  }

  async #playSorted(sorter: TimeSorter): Promise<void> {
    const { pace, progress, signal } = this.#options;
    const dueAt = scheduleOf(pace, sorter);
    const first = progress.sent;
    let index = -1;
    let origin: number | undefined;
    const clock = (): number => performance.now() - this.#pausedFor;
    for await (const posts of sorter.sorted()) {
      for (const post of posts) {
        if (++index < first) continue;
        const due = dueAt(post.time, index);
        origin = Math.max(origin ?? clock() - due, clock() - due - MOST_LAG);
        while (origin + due > clock()) {
          await this.#flush();
          await sleep(Math.min(LONGEST_WAIT, Math.max(SHORTEST_WAIT, origin + due - clock())), signal);
          await this.#waitWhilePaused();
        }
        if (this.#enqueue(post)) await this.#flush();
      }
    }
  }

  #note({ tally, warnings, rejects }: ReadBatch): void {
    const { progress } = this.#options;
    progress.tally = { ...tally };
    progress.warnings.push(...warnings.slice(0, KEPT_NOTES - progress.warnings.length));
    for (const { line, reason } of rejects.slice(0, KEPT_NOTES - progress.rejects.length))
      progress.rejects.push({ line, reason });
  }

  /** True when the queue is full. */
  #enqueue(post: FilePost): boolean {
    if (post.time === null || this.#options.pace.rate !== undefined) post.time = Date.now();
    this.#queue.push(post as Post);
    this.#queuedCharacters += post.text.length;
    return this.#queue.length >= POSTS_PER_SEND || this.#queuedCharacters >= CHARACTERS_PER_SEND;
  }

  /** Leaves one send under way, so that reading goes on meanwhile. */
  async #flush(): Promise<void> {
    await this.#sending;
    await this.#waitWhilePaused();
    const posts = this.#queue;
    if (posts.length === 0) return;
    this.#queue = [];
    this.#queuedCharacters = 0;
    const { progress } = this.#options;
    this.#sending = this.#stage.send(posts).then(() => {
      progress.sent += posts.length;
      if (progress.total) progress.fraction = Math.min(1, progress.sent / progress.total);
    });
    // Its failure is met at the next flush.
    this.#sending.catch(() => undefined);
  }

  async #waitWhilePaused(): Promise<void> {
    const { signal } = this.#options;
    for (;;) {
      const since = performance.now();
      const state = signal.aborted ? 'stopped' : await this.#stage.state();
      if (!isActive(state) && state !== 'interrupted') throw new Stopped();
      if (state !== 'paused') return;
      await sleep(LONGEST_WAIT, signal);
      this.#pausedFor += performance.now() - since;
    }
  }

  async #waitUntilCounted(): Promise<boolean> {
    const { appended } = await this.#stage.offsets();
    let least = Infinity;
    for (let movedAt = performance.now(); performance.now() - movedAt < COUNTING_PATIENCE; ) {
      const { counted } = await this.#stage.offsets();
      const left = appended.reduce((sum, end, partition) => sum + Math.max(0, end - counted[partition]), 0);
      if (left === 0) return true;
      if (left < least) [least, movedAt] = [left, performance.now()];
      await sleep(SHORTEST_WAIT);
      await this.#waitWhilePaused();
    }
    return false;
  }
}

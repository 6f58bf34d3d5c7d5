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
import { Bookmark, type MarkShelf, PIECE_POSTS } from './bookmark.ts';
import { scheduleOf } from './schedule.ts';
import { TimeSorter } from './time-sorter.ts';

export type Update = Pick<ReplayReport, 'state' | 'error' | 'progress'>;

/** Where a replay plays: straight into the log, or into a service over HTTP. */
export interface Stage extends MarkShelf {
  /** Tells of a pause or a stop. */
  state(): Promise<ReplayState>;
  /** Resolves once the posts are durable, which is the back-pressure. */
  send(posts: Post[]): Promise<void>;
  report(update: Update): Promise<void>;
  offsets(): Promise<Pick<WireProgress, 'appended' | 'counted' | 'countedLines'>>;
}

export type ReadBatch = PostBatch & { tally: Tally; fraction: number };

export interface PlayOptions {
  pace: Pace;
  /** Changed as the replay goes. Posts that it counts as sent already are not sent again. */
  progress: ReplayProgress;
  signal: AbortSignal;
  tempFolder?: string;
  /** Hears the warnings that are the player's own, not the reader's. */
  onWarning?(warning: string): void;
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
const UNTIMED_SPEED = 'Posts without times cannot be played at a speed, so they are spread over about two minutes.';

class Stopped extends Error {}

/** Plays one replay's posts at its pace. */
export class Player {
  readonly #stage: Stage;
  readonly #options: PlayOptions;
  readonly #bookmark: Bookmark;
  /** Where an upload's earlier producer had come to. */
  readonly #resumedAt: number;
  #taken = 0;
  #hasToldOfSkipping = false;
  #phase: Update['state'] = 'preparing';
  #pausedFor = 0;
  #queue: Post[] = [];
  #queuedCharacters = 0;
  #sending: Promise<void> = Promise.resolve();

  constructor(stage: Stage, options: PlayOptions) {
    this.#stage = stage;
    this.#options = options;
    this.#bookmark = new Bookmark(stage);
    this.#resumedAt = options.progress.sent;
  }

  async play(batches: AsyncIterable<ReadBatch>): Promise<Outcome> {
    const { progress, tempFolder } = this.#options;
    const sorter = new TimeSorter(tempFolder);
    const done = new AbortController();
    const reporting = this.#keepReporting(done.signal);
    try {
      Object.assign(progress, { warnings: [], rejects: [] });
      await this.#playFile(batches, sorter);
      await this.#flush();
      await this.#sending;
      this.#markSent();
      await this.#bookmark.save();
      Object.assign(progress, { total: progress.sent, fraction: 1 });
      return (await this.#waitUntilCounted()) ? 'finished' : 'uncounted';
    } catch (error) {
      if (error instanceof Stopped) return 'stopped';
      throw error;
    } finally {
      await this.#sending.catch(() => undefined);
      done.abort();
      await reporting;
      await this.#bookmark.save();
      await sorter.close();
    }
  }

  async #keepReporting(signal: AbortSignal): Promise<void> {
    for (await sleep(LONGEST_WAIT, signal); !signal.aborted; await sleep(SECOND, signal)) {
      await this.#bookmark.save();
      await this.#report();
    }
  }

  /** A report that is lost is made good by the next. */
  async #report(): Promise<void> {
    await this.#stage.report({ state: this.#phase, progress: this.#options.progress }).catch(() => undefined);
  }

  /** Before any such post is sent, so that no page draws a timeline of them meanwhile. */
  async #reportUntimed({ posts }: ReadBatch): Promise<void> {
    const { pace, progress } = this.#options;
    if (progress.untimed || pace.rate !== undefined || posts.every(({ time }) => time !== null)) return;
    progress.untimed = true;
    await this.#report();
  }

  /** Flat out, posts are sent as they are read. Otherwise they go to the sorter, and are sent from there. */
  async #playFile(batches: AsyncIterable<ReadBatch>, sorter: TimeSorter): Promise<void> {
    const { progress } = this.#options;
    let checkedAt = performance.now();
    for await (const batch of batches) {
      this.#note(batch);
      await this.#reportUntimed(batch);
      await this.#take(await this.#bookmark.sift(batch.posts), sorter);
      if (this.#isFlatOut) progress.fraction = Math.max(progress.fraction, batch.fraction);
      if (performance.now() - checkedAt < LONGEST_WAIT) continue;
      await this.#flush();
      checkedAt = performance.now();
    }
    await this.#take(this.#bookmark.release(), sorter);
    if (this.#isFlatOut) this.#tellOfSkipping(this.#bookmark.skipped);
    else await this.#playSorted(sorter);
  }

  get #isFlatOut(): boolean {
    return this.#options.pace.speed === 'max' && !this.#bookmark.needsSorting;
  }

  async #take(pieces: FilePost[][], sorter: TimeSorter): Promise<void> {
    const { progress } = this.#options;
    const { skipped } = this.#bookmark;
    progress.sent = Math.max(progress.sent, skipped);
    this.#phase = this.#isFlatOut ? 'playing' : 'preparing';
    for (const piece of pieces) {
      if (!this.#isFlatOut) {
        await sorter.add(piece);
        continue;
      }
      this.#tellOfSkipping(skipped);
      for (const post of piece) if (skipped + this.#taken++ >= this.#resumedAt) this.#enqueue(post);
      // Only between pieces, so that a stop leaves the bookmark exactly where the sending ended.
      if (this.#isQueueFull) await this.#flush();
    }
  }

  async #playSorted(sorter: TimeSorter): Promise<void> {
    const { pace, progress, signal } = this.#options;
    if (sorter.hasUntimed && typeof pace.speed === 'number') this.#tell(UNTIMED_SPEED);
    const { skipped } = this.#bookmark;
    const first = Math.max(this.#bookmark.sentByTime(), this.#resumedAt - skipped);
    Object.assign(progress, { sent: skipped + first, total: skipped + sorter.count });
    this.#tellOfSkipping(progress.sent);
    this.#phase = 'playing';
    const dueAt = scheduleOf(pace, sorter);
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
        this.#enqueue(post);
        if (this.#isQueueFull) await this.#flush();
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

  #tell(warning: string): void {
    const { progress, onWarning } = this.#options;
    progress.warnings = [...progress.warnings.slice(1 - KEPT_NOTES), warning];
    onWarning?.(warning);
  }

  #tellOfSkipping(posts: number): void {
    if (posts === 0 || this.#resumedAt > 0 || this.#hasToldOfSkipping) return;
    this.#hasToldOfSkipping = true;
    this.#tell(`An earlier replay sent ${posts} of these posts to this stream, so they are skipped.`);
  }

  #enqueue(post: FilePost): void {
    if (post.time === null || this.#options.pace.rate !== undefined) post.time = Date.now();
    this.#queue.push(post as Post);
    this.#queuedCharacters += post.text.length;
  }

  get #isQueueFull(): boolean {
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
    this.#sending = this.#stage.send(posts).then(async () => {
      progress.sent += posts.length;
      if (progress.total) progress.fraction = Math.min(1, progress.sent / progress.total);
      this.#markSent();
      // A slow replay's small sends can wait for the next report.
      if (posts.length >= PIECE_POSTS) await this.#bookmark.save();
    });
    // Its failure is met at the next flush.
    this.#sending.catch(() => undefined);
  }

  #markSent(): void {
    const { sent } = this.#options.progress;
    if (this.#isFlatOut) this.#bookmark.noteSentInOrder(sent);
    else this.#bookmark.noteSentByTime(sent - this.#bookmark.skipped);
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
    let lines = 0;
    for (let movedAt = performance.now(); performance.now() - movedAt < COUNTING_PATIENCE; ) {
      const { counted, countedLines } = await this.#stage.offsets();
      const left = appended.reduce((sum, end, partition) => sum + Math.max(0, end - counted[partition]), 0);
      if (left === 0) return true;
      if (left < least || countedLines > lines) [least, lines, movedAt] = [left, countedLines, performance.now()];
      await sleep(SHORTEST_WAIT);
      await this.#waitWhilePaused();
    }
    return false;
  }
}

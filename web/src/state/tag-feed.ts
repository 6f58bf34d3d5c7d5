import { messageOf } from '../../../core/base/errors.ts';
import { SECOND, sleep } from '../../../core/base/time.ts';
import { EARLIEST_TIME, LATEST_TIME } from '../../../core/posts/post.ts';
import type { LiveWindow } from '../../../core/wire/live.ts';
import type { WindowsPage } from '../../../core/wire/windows.ts';
import { get, streamPath } from '../api/client.ts';
import type { Span, Timeframe } from '../timeline/range.ts';
import { TagWindows } from '../timeline/tag-windows.ts';
import { MOST_SMOOTHING } from './view.ts';

const RETRY_AFTER = 3 * SECOND;
/** A fast replay outruns what is loaded many times a second. */
const PAUSE_BETWEEN_LOADS = SECOND;

export interface Scope {
  /** Windows of one key can stand in for each other while newer ones load. */
  key: string;
  stream: string;
  frame: Timeframe;
  follows: boolean;
}

/** The range, the period before it, and room to move on. */
export function spanToLoad({ frame, follows }: Scope): Span {
  const margin = Math.max(frame.to - frame.from, MOST_SMOOTHING * frame.width);
  return { from: frame.from - margin, to: frame.to + (follows ? margin : 0) };
}

/** Keeps one tag's windows loaded. */
export class TagFeed {
  shown: TagWindows | undefined;
  error: string | undefined;
  readonly #tagId: string;
  readonly #onChange: () => void;
  readonly #closed = new AbortController();
  #scope: Scope;
  #loading: TagWindows | undefined;
  #covered: Span | undefined;
  #busy = false;

  constructor(tagId: string, scope: Scope, onChange: () => void) {
    this.#tagId = tagId;
    this.#scope = scope;
    this.#onChange = onChange;
  }

  async follow(scope: Scope): Promise<void> {
    this.#scope = scope;
    if (this.#busy) return;
    this.#busy = true;
    while (!this.#closed.signal.aborted && !this.#isCovered()) {
      await this.#load();
      await sleep(this.error ? RETRY_AFTER : PAUSE_BETWEEN_LOADS, this.#closed.signal);
    }
    this.#busy = false;
  }

  refresh(): void {
    this.#covered = undefined;
    this.follow(this.#scope);
  }

  /** The author of a post from a live source can delete it, and unread samples may be readable later. No push tells of either. */
  recheckSamples(): void {
    if (!this.shown?.lacksSamples && !this.shown?.samples(this.#scope.frame).some(({ source }) => source)) return;
    // After a failure, the next check tries again.
    this.#fetchSamples(this.shown).then(this.#onChange, () => {});
  }

  put(window: LiveWindow): void {
    this.shown?.put(window);
    this.#loading?.put(window);
  }

  close(): void {
    this.#closed.abort();
  }

  #isCovered(): boolean {
    const { from, to } = this.#scope.frame;
    return this.#covered !== undefined && this.#covered.from <= from && to <= this.#covered.to;
  }

  async #load(): Promise<void> {
    const { frame, follows } = this.#scope;
    const kept = spanToLoad(this.#scope);
    // Pushes go into the new windows from before they are asked for, so that none falls in between.
    const windows = new TagWindows(kept, follows ? kept : frame);
    this.#loading = windows;
    this.#covered = kept;
    try {
      await this.#fetch(windows, kept, false);
      await this.#fetchSamples(windows);
      this.shown = windows;
      this.error = undefined;
      // No push tells how far a backfill has come.
      if (windows.unknown.some(({ reason }) => reason === 'backfill' || reason === 'unarchived'))
        this.#covered = undefined;
    } catch (error) {
      this.#covered = undefined;
      this.error = messageOf(error);
    }
    this.#loading = undefined;
    this.#onChange();
  }

  async #fetchSamples(into: TagWindows): Promise<void> {
    const starts = into.sampledStarts();
    if (starts.length > 0) await this.#fetch(into, { from: starts[0], to: Math.max(...starts) + 1 }, true);
  }

  async #fetch(into: TagWindows, { from, to }: Span, samples: boolean): Promise<void> {
    const path = streamPath(this.#scope.stream, '/windows');
    const range = { from: Math.max(from, EARLIEST_TIME), to: Math.min(to, LATEST_TIME) };
    const params = { ...range, tag: this.#tagId, step: this.#scope.frame.step, samples };
    let cursor: string | undefined;
    do {
      const page = await get<WindowsPage>(path, { ...params, cursor }, this.#closed.signal);
      for (const window of page.windows) into.put(window, samples);
      if (!samples && !cursor) into.unknown = page.unknown ?? [];
      cursor = page.next ?? undefined;
    } while (cursor);
  }
}

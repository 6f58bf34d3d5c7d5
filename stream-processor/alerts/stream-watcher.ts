import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { MINUTE } from '../../core/base/time.ts';
import type { Tag } from '../../core/settings/settings.ts';
import type { StreamRecord } from '../../core/streams/stream.ts';
import { type ChunkSource, readWindows } from '../../core/windows/read-windows.ts';
import { blockStart, STEP_MS, windowStart } from '../../core/windows/steps.ts';
import type { AlertRule } from '../../core/wire/alerts.ts';
import { detect, type Finding, LOOKBACK_MS, type Watch } from './detector.ts';
import { History } from './history.ts';

const WINDOW_MS = STEP_MS['5s'];
/** Windows this far behind the last check are looked at again when late posts change them. */
const LATE_MS = MINUTE;

/** What a successor needs in order to go on where this watcher stopped. */
export interface WatchProgress {
  streamCreatedAt: number;
  posts: number;
  checkedUntil: number;
  tagVersion: number;
  /** Series up to each version, and above the one before, began at that stream time. Older ones are left out. */
  arrivals: Array<{ after: number; upTo: number; time: number }>;
}

/** A change of scores is no change of mood, so rescored windows raise no alert, and are no baseline until all are done. */
export interface Rescored {
  /** The end of the newest window that a rescoring has changed. */
  until: number;
  isUnderWay: boolean;
}

export interface Check {
  stream: StreamRecord;
  /** The time of the newest post that is surely counted. */
  until: number;
  /** The stream's clock, which is when a tag that is new in this check began. */
  clock: number;
  tags: Tag[];
  tagVersion: number;
  gaps: Watch['gaps'];
  rescored: Rescored;
  signal: AbortSignal;
  ruleOf(tag: Tag): AlertRule;
  lastAlertsOf(tag: Tag): Watch['lastAlerts'];
  fire(tag: Tag, finding: Finding): Promise<void>;
}

interface Range {
  from: number;
  to: number;
}

/** Watches one stream. It keeps each tag's recent totals, and reads again only the windows that changed. */
export class StreamWatcher {
  readonly #store: ChunkSource;
  readonly #changed = new Map<number, Range>();
  readonly #series = new Map<number, { history: History; checkedUntil: number }>();
  #allChanged = true;
  #rescored: Rescored | undefined;
  /** Where a tag that has not been read yet begins to be checked. */
  #resumeAt: number | undefined;
  progress: WatchProgress | undefined;

  constructor(store: ChunkSource, progress: WatchProgress | undefined) {
    this.#store = store;
    this.progress = progress;
    this.#resumeAt = progress?.checkedUntil;
  }

  /** Takes the `changed` list of a windows hint. */
  noteChanges(changed: number[] | null): void {
    this.#allChanged ||= changed === null;
    for (let at = 0; changed && at < changed.length; at += 3) {
      const start = blockStart(changed[at + 1], '5s');
      const mask = changed[at + 2];
      const first = 31 - Math.clz32(mask & -mask);
      const last = 31 - Math.clz32(mask);
      this.#markChanged(changed[at], { from: start + first * WINDOW_MS, to: start + (last + 1) * WINDOW_MS });
    }
  }

  async check(check: Check): Promise<WatchProgress> {
    const { stream, until, tags, tagVersion, rescored, signal } = check;
    const arrivals = [...(this.progress?.arrivals ?? [])];
    const known = this.progress?.tagVersion ?? tagVersion;
    if (tagVersion > known) arrivals.push({ after: known, upTo: tagVersion, time: check.clock });
    this.#allChanged ||= !isDeepStrictEqual(rescored, this.#rescored);
    this.#rescored = rescored;
    if (this.#allChanged) {
      this.#allChanged = false;
      for (const { series } of tags) this.#markChanged(series, { from: -Infinity, to: Date.now() + 2 * MINUTE });
    }

    const current = new Set(tags.map((tag) => tag.series));
    for (const known of [this.#changed, this.#series]) {
      for (const series of known.keys()) if (!current.has(series)) known.delete(series);
    }
    for (const tag of tags) {
      const changed = this.#changed.get(tag.series);
      if (!changed || changed.from > until) continue;
      signal.throwIfAborted();
      this.#changed.delete(tag.series);
      const arrival = arrivals.find(({ after, upTo }) => tag.series > after && tag.series <= upTo);
      const since = windowStart(Math.max(stream.firstTime ?? until, arrival?.time ?? -Infinity), '5s');
      await this.#checkTag(check, tag, changed.from, since);
      const end = windowStart(until, '5s') + WINDOW_MS;
      if (changed.to > end) this.#markChanged(tag.series, { from: end, to: changed.to });
    }

    this.progress = {
      streamCreatedAt: stream.createdAt,
      posts: stream.posts,
      checkedUntil: until,
      tagVersion,
      arrivals: arrivals.filter(({ time }) => time > until - LOOKBACK_MS - LATE_MS),
    };
    this.#resumeAt = until;
    return this.progress;
  }

  async #checkTag(check: Check, tag: Tag, changedFrom: number, since: number): Promise<void> {
    const { stream, until, gaps, rescored, signal } = check;
    const cached = this.#series.get(tag.series);
    const history = cached?.history ?? new History();
    const checkFrom = Math.max(changedFrom, since, (cached?.checkedUntil ?? this.#resumeAt ?? since) - LATE_MS);
    const from = Math.max(cached ? changedFrom : since, checkFrom - LOOKBACK_MS);
    const comparableFrom = rescored.isUnderWay ? Math.max(since, rescored.until) : since;
    const watch: Watch = {
      history,
      since: comparableFrom,
      gaps,
      rule: check.ruleOf(tag),
      lastAlerts: check.lastAlertsOf(tag),
    };
    const timeline = { stream: stream.name, series: tag.series, step: '5s' } as const;
    for await (const windows of readWindows(this.#store, timeline, { from, to: until + 1 })) {
      signal.throwIfAborted();
      for (const window of windows) {
        history.put(window);
        if (window.start + WINDOW_MS <= Math.max(checkFrom, rescored.until)) continue;
        for (const finding of detect(watch, window.start + WINDOW_MS)) {
          await check.fire(tag, finding);
          watch.lastAlerts = check.lastAlertsOf(tag);
        }
      }
      history.forgetBefore(windows[windows.length - 1].start - LOOKBACK_MS - LATE_MS);
      // The embedded store answers without yielding, and the processor may share this thread.
      await nextTurn();
    }
    this.#series.set(tag.series, { history, checkedUntil: until });
  }

  #markChanged(series: number, { from, to }: Range): void {
    const earlier = this.#changed.get(series) ?? { from, to };
    this.#changed.set(series, { from: Math.min(from, earlier.from), to: Math.max(to, earlier.to) });
  }
}

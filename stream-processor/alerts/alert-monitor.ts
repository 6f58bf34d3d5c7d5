import { isDeepStrictEqual } from 'node:util';
import { WorkNotice } from '../../core/async/signals.ts';
import { HOUR, MINUTE, SECOND, sleep } from '../../core/base/time.ts';
import { type Alert, DEFAULT_RULE, ruleCollection } from '../../core/documents/alert-records.ts';
import { Collection } from '../../core/documents/collection.ts';
import { isRunning, readRescoring } from '../../core/documents/rescoring-records.ts';
import { type Gap, SourceRecords } from '../../core/documents/source-records.ts';
import type { PostLog } from '../../core/ports/log.ts';
import type { Hint } from '../../core/ports/store.ts';
import { SETTINGS_COLLECTION, type SettingsStore, type Tag } from '../../core/settings/settings.ts';
import { countedTags, tagsIn } from '../../core/settings/tag-scope.ts';
import { type StreamRecord, streamClock } from '../../core/streams/stream.ts';
import { STEP_MS, windowStart } from '../../core/windows/steps.ts';
import type { AlertRule } from '../../core/wire/alerts.ts';
import type { AlertStore } from './alert-store.ts';
import type { Finding, Watch } from './detector.ts';
import { type Rescored, StreamWatcher, type WatchProgress } from './stream-watcher.ts';
import type { WebhookSenderOptions } from './webhook-sender.ts';

const CHECK_EVERY_MS = SECOND;
const LONGEST_PAUSE_MS = 10 * SECOND;
const FORGET_IDLE_MS = 10 * MINUTE;

/** What the newest replay into a stream means for its alerts. */
export interface ReplayStanding {
  active: boolean;
  /** Whether its posts come in the order of their times. */
  ordered: boolean;
  sendAlerts: boolean;
  /** When it was last heard of. */
  reportedAt: number;
}

export interface AlertOptions extends WebhookSenderOptions {
  log: PostLog;
  settings: SettingsStore;
  replayInto(stream: string): Promise<ReplayStanding | undefined>;
}

/** Checks the streams whose windows changed, and sleeps while none do. */
export class AlertMonitor {
  readonly #options: AlertOptions;
  readonly #alerts: AlertStore;
  readonly #onFired: () => void;
  readonly #progress: Collection<WatchProgress>;
  readonly #wakeup = new WorkNotice();
  readonly #watchers = new Map<string, { watcher: StreamWatcher; usedAt: number }>();
  readonly #changedStreams = new Set<string>();
  #needsSurvey = true;

  constructor(options: AlertOptions, alerts: AlertStore, onFired: () => void) {
    this.#options = options;
    this.#alerts = alerts;
    this.#onFired = onFired;
    this.#progress = new Collection(options.store, '_alert-progress');
  }

  async run(signal: AbortSignal): Promise<void> {
    const unsubscribe = this.#options.store.subscribe((hint) => this.#hear(hint));
    try {
      while (!signal.aborted) {
        if (this.#needsSurvey) await this.#survey();
        const busyMs = await this.#checkChangedStreams(signal);
        for (const [name, { usedAt }] of this.#watchers) {
          if (Date.now() - usedAt > FORGET_IDLE_MS) this.#watchers.delete(name);
        }
        // With very many busy tags, checking less often keeps this a small share of the processor's time.
        await sleep(Math.min(LONGEST_PAUSE_MS, Math.max(CHECK_EVERY_MS, 20 * busyMs)), signal);
        if (this.#changedStreams.size === 0) await this.#wakeup.wait(FORGET_IDLE_MS, signal);
      }
    } finally {
      unsubscribe();
    }
  }

  #hear(hint: Hint): void {
    if (hint.type === 'catalog' || (hint.type === 'document' && hint.collection !== SETTINGS_COLLECTION)) return;
    if (hint.type === 'windows') {
      this.#watchers.get(hint.stream)?.watcher.noteChanges(hint.changed);
      this.#changedStreams.add(hint.stream);
    } else {
      if (hint.type === 'missed') for (const { watcher } of this.#watchers.values()) watcher.noteChanges(null);
      this.#needsSurvey = true;
    }
    this.#wakeup.notify();
  }

  /** Finds the streams that moved unheard, and frees what belonged to deleted streams and tags. */
  async #survey(): Promise<void> {
    this.#needsSurvey = false;
    const streams = await this.#options.store.streams();
    const progress = await this.#progress.all();
    for (const [name, { streamCreatedAt }] of progress) {
      if (streams.some((stream) => stream.name === name && stream.createdAt === streamCreatedAt)) continue;
      this.#watchers.delete(name);
      progress.delete(name);
      await this.#progress.delete(name);
    }
    for (const { name, posts } of streams)
      if (posts !== (progress.get(name)?.posts ?? 0)) this.#changedStreams.add(name);
    await this.#alerts.keepOnly(streams);

    // Rules are read before tags, so a rule without a tag is surely that of a deleted one.
    const rules = ruleCollection(this.#options.store);
    const orphans = await rules.all();
    for (const { id } of countedTags(await this.#options.settings.read())) orphans.delete(id);
    for (const tagId of orphans.keys()) await rules.delete(tagId);
  }

  /** Returns the time spent on reading and testing windows. */
  async #checkChangedStreams(signal: AbortSignal): Promise<number> {
    const { store, replayInto } = this.#options;
    const due: Array<{ name: string; until: number; replay: ReplayStanding | undefined }> = [];
    for (const name of [...this.#changedStreams]) {
      const replay = await replayInto(name);
      // Until an unordered replay ends, any of its windows may be half full.
      if (replay?.active && !replay.ordered) continue;
      this.#changedStreams.delete(name);
      const until = (await store.stream(name))?.lastTime;
      if (until !== undefined) due.push({ name, until, replay });
    }
    if (due.length === 0) return 0;
    await this.#untilCounted(signal);
    const started = performance.now();
    for (const { name, until, replay } of due) {
      const stream = await store.stream(name);
      if (stream) await this.#check(stream, until, replay, signal);
    }
    return performance.now() - started;
  }

  /** While one partition lags, the past looks quieter than it was, and the present like a spike. */
  async #untilCounted(signal: AbortSignal): Promise<void> {
    const { log, store } = this.#options;
    let ends: number[] | undefined;
    for (let wait = 25; ; wait = Math.min(SECOND, 2 * wait)) {
      signal.throwIfAborted();
      // An unreachable log is reported elsewhere, and must not interrupt the delivery of earlier alerts.
      ends ??= await log.ends().catch(() => undefined);
      const offsets = await store.offsets();
      if (ends?.every((end, partition) => end <= (offsets.get(partition) ?? 0))) return;
      await sleep(wait, signal);
    }
  }

  async #check(
    stream: StreamRecord,
    until: number,
    replay: ReplayStanding | undefined,
    signal: AbortSignal,
  ): Promise<void> {
    const { store, settings } = this.#options;
    const rules = await ruleCollection(store).all();
    const { tags, tagVersion } = await settings.read();
    const ruleOf = (tag: Tag): AlertRule => ({ ...DEFAULT_RULE, ...rules.get(tag.id) });
    const subject = { stream: stream.name, streamCreatedAt: stream.createdAt };
    const rescored = await this.#rescored(stream);
    const fire = async (tag: Tag, finding: Finding): Promise<void> => {
      // Windows were rescored under this check. The next one reads them again, and finds what is real.
      if (!isDeepStrictEqual(await this.#rescored(stream), rescored)) return;
      const isSent = this.#options.webhooks.length > 0 && ruleOf(tag).webhook && isNews(stream, replay, finding);
      const delivery: Alert['delivery'] = isSent ? 'pending' : 'none';
      const about = { ...subject, series: tag.series, tagId: tag.id, tagName: tag.name };
      await this.#alerts.fire({
        ...about,
        ...finding,
        firedAt: Date.now(),
        awaitsStories: true,
        delivery,
        deliveredTo: [],
      });
      this.#onFired();
    };
    const watcher = await this.#watcherOf(stream);
    const progress = await watcher.check({
      stream,
      until,
      clock: streamClock(stream, Date.now()),
      tags: tagsIn(tags, stream.name),
      tagVersion,
      gaps: joinGaps(await new SourceRecords(store).gaps(stream, Date.now())),
      rescored,
      signal,
      ruleOf,
      lastAlertsOf: ({ series }) => this.#alerts.lastAlerts({ ...subject, series }),
      fire,
    });
    await this.#progress.set(stream.name, progress);
  }

  async #rescored(stream: StreamRecord): Promise<Rescored> {
    const run = await readRescoring(this.#options.store, stream);
    return { until: run?.changedUntil ?? -Infinity, isUnderWay: isRunning(run) };
  }

  async #watcherOf({ name, createdAt }: StreamRecord): Promise<StreamWatcher> {
    let watcher = this.#watchers.get(name)?.watcher;
    if (watcher?.progress?.streamCreatedAt !== createdAt) {
      const progress = await this.#progress.get(name);
      watcher = new StreamWatcher(this.#options.store, progress?.streamCreatedAt === createdAt ? progress : undefined);
    }
    this.#watchers.set(name, { watcher, usedAt: Date.now() });
    return watcher;
  }
}

/** Made-up, replayed and long-past events are listed, but wake nobody. */
function isNews({ kind }: StreamRecord, replay: ReplayStanding | undefined, { from, to }: Finding): boolean {
  const isReplayed = kind === 'replay' || (replay && (replay.active || from <= replay.reportedAt));
  if (isReplayed) return replay?.sendAlerts ?? false;
  return kind === 'live' && Date.now() - to < HOUR;
}

/** The gaps of all sources as whole windows, without overlaps. */
function joinGaps(gaps: Gap[]): Watch['gaps'] {
  const joined: Array<{ from: number; to: number }> = [];
  for (const gap of gaps) {
    const from = windowStart(gap.from, '5s');
    const to = gap.to === undefined ? Infinity : windowStart(gap.to, '5s') + STEP_MS['5s'];
    const last = joined.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else joined.push({ from, to });
  }
  return joined;
}

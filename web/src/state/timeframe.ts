import { computed, signal } from '@preact/signals';
import { SECOND } from '../../../core/base/time.ts';
import type { LiveStatus } from '../../../core/wire/live.ts';
import { get, lacksOf, type Params, streamPath, withParams } from '../api/client.ts';
import { defaultPreset, type RangeChoice, type Span, toTimeframe } from '../timeline/range.ts';
import { isReplaying, replays, retention, streamName, streams } from './catalog.ts';
import { rescoringsEnded } from './rescoring.ts';
import { announce, type Resource, type ResourceOptions, useResource } from './resource.ts';
import { view } from './view.ts';

/** The archive trails the windows by a few seconds. */
const ARCHIVE_DELAY = 10 * SECOND;
const USUAL_ARCHIVE_DELAY = 2.5 * SECOND;

/** What the socket last said, and about which stream. */
export const liveStatus = signal<(LiveStatus & { name: string }) | undefined>(undefined);

export const stream = computed(() => {
  if (liveStatus.value && liveStatus.value.name === streamName.value) return liveStatus.value.stream ?? undefined;
  return streams.data.value?.find(({ name }) => name === streamName.value);
});

/** False for a replay that has ended: its last window is as full as it will get. */
export const isMoving = computed(
  () =>
    stream.value?.kind !== 'replay' ||
    Boolean(replays.data.value?.some((replay) => replay.stream === streamName.value && isReplaying(replay))),
);

/** Its posts are dated by their replay, so times and ranges would mean nothing. */
export const isUntimed = computed(() => stream.value?.untimed === 'all');

export const rangeChoice = computed<RangeChoice>(() => {
  if (isUntimed.value) return 'all';
  const { range, page } = view.value;
  return range ?? (page === 'live' && stream.value ? defaultPreset(stream.value, Date.now()) : 'all');
});

export const timeframe = computed(
  () => stream.value && toTimeframe(rangeChoice.value, stream.value, view.value.step, retention.data.value),
);

/** Changes when the user looks elsewhere, but not as time passes. */
export const scopeKey = computed(() =>
  JSON.stringify([streamName.value, stream.value?.createdAt, rangeChoice.value, view.value.step]),
);

export function rangeParams(): { from?: number; to?: number } {
  const frame = timeframe.value;
  return rangeChoice.value === 'all' ? {} : { from: frame?.from, to: frame?.to };
}

const postCount = computed(() => stream.value?.posts);
let lastArrival = 0;
let settling: number | undefined;
postCount.subscribe(() => {
  lastArrival = Date.now();
  clearTimeout(settling);
  // A file can be counted between two polls, and what was read of it until then is next to nothing.
  if (stream.peek()?.kind === 'replay') settling = window.setTimeout(() => announce(['replayed']), USUAL_ARCHIVE_DELAY);
});

/** Whether posts may have been on their way to the archive at that time, or have come since. */
export function mayHaveGrownSince(time: number): boolean {
  return time < lastArrival + ARCHIVE_DELAY;
}

const askedRanges = new WeakMap<object, Partial<Span>>();

/** The range that an answer of `useRanged` is for. The one on screen may have slid on since. */
export function rangeOf(answer: object): Partial<Span> | undefined {
  return askedRanges.get(answer);
}

/** A route of the stream, for the range on screen. With `every`, it is polled while its answer can change. A new `version` starts afresh. */
export function useRanged<T>(route: string, params: Params, options: ResourceOptions, version = ''): Resource<T> {
  const path = streamPath(streamName.value ?? '', route);
  const slides = typeof rangeChoice.value === 'string' && rangeChoice.value !== 'all';
  let loadedAt = 0;
  const load = async (signal: AbortSignal): Promise<T> => {
    loadedAt = Date.now();
    const range = rangeParams();
    const answer = await get<T & object>(path, { ...params, ...range }, signal);
    askedRanges.set(answer, range);
    return answer;
  };
  const canChange = (): boolean =>
    (slides && isMoving.value) || mayHaveGrownSince(loadedAt) || lacksOf(resource.data.peek()).includes('unarchived');
  const when = (): boolean => canChange() && (options.when?.() ?? true);
  const key = scopeKey.value + withParams(route, params) + version + rescoringsEnded.value;
  const resource = useResource(key, load, { ...options, when });
  return resource;
}

import { computed, effect } from '@preact/signals';
import { SECOND, toIso } from '../../../core/base/time.ts';
import { EARLIEST_TIME, LATEST_TIME } from '../../../core/posts/post.ts';
import { foldCopies } from '../../../core/text/copies.ts';
import type { PostsPage } from '../../../core/wire/history.ts';
import type { UnknownPeriod } from '../../../core/wire/storage.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import type { WireMix } from '../../../core/wire/trends.ts';
import type { WireSample } from '../../../core/wire/windows.ts';
import { get, lacksOf, streamPath } from '../api/client.ts';
import { fetchTimeline } from '../api/timeline.ts';
import { presentOf, type Span } from '../timeline/range.ts';
import { SAMPLES_SHOWN } from '../timeline/tag-windows.ts';
import { cardTags } from './catalog.ts';
import { scope } from './connection.ts';
import { rescoringsEnded } from './rescoring.ts';
import { Resource } from './resource.ts';
import { type Scope, spanToLoad } from './tag-feed.ts';
import { mayHaveGrownSince, stream } from './timeframe.ts';
import { view } from './view.ts';
import { windowsOf } from './windows.ts';

/** Enough to leave some after copies are folded. */
const SAMPLES_READ = 10 * SAMPLES_SHOWN;

/** Drawn like a tag, but read from the archive: the service has no such tag. No tag's id holds a star. */
export const ALL_POSTS: WireTag = {
  id: '*',
  name: 'All posts',
  query: '*',
  accents: 'exact',
  sentiment: 'post',
  streams: null,
  color: 31,
  hidden: false,
};

/** The `tag` by which the archive finds a line's posts. */
export function filterIdOf(tag: WireTag | undefined): string | undefined {
  return tag === ALL_POSTS ? undefined : tag?.id;
}

/** Whether no tag has anything to draw of the whole stream. */
const tagsAreSilent = computed(() => {
  const [current, source] = [scope.value, stream.value];
  if (cardTags.value.length === 0) return true;
  if (!current || !source?.firstTime) return false;
  const isWhole = current.frame.from <= Date.parse(source.firstTime) && current.frame.to > presentOf(source);
  const feeds = cardTags.value.map((tag) => windowsOf(tag, current).shown);
  return isWhole && feeds.every((shown) => shown?.windows.size === 0 && shown.unknown.length === 0);
});

export const showsAllPosts = computed(() => stream.value !== undefined && (view.value.allPosts || tagsAreSilent.value));

export interface AllPosts {
  windows: Map<number, WireMix>;
  unknown: UnknownPeriod[];
  samples: WireSample[];
  /** Later posts have not been read yet. */
  readTo: number;
}

async function load(current: Scope, signal: AbortSignal): Promise<AllPosts> {
  const begunAt = Date.now();
  const within = ({ from, to }: Span): Span => ({ from: Math.max(from, EARLIEST_TIME), to: Math.min(to, LATEST_TIME) });
  const span = within(spanToLoad(current));
  const latest = { ...within(current.frame), limit: SAMPLES_READ };
  const [timeline, { posts }] = await Promise.all([
    fetchTimeline(current.stream, { ...span, step: current.frame.step }, signal),
    get<PostsPage>(streamPath(current.stream, '/posts'), latest, signal),
  ]);
  const { windows, unknown, lastTime } = timeline;
  const isLate = lacksOf(timeline).includes('unarchived');
  const newest = Date.parse(stream.peek()?.lastTime ?? '');
  const isArriving = mayHaveGrownSince(begunAt) && newest >= span.from && newest < span.to;
  // A file need not be in order of time, so posts that wait for the archive may belong to any window.
  const isWaiting = isLate || (isArriving && lastTime === null && unknown.length === 0);
  return {
    windows: new Map(windows.map(({ start, ...mix }) => [Date.parse(start), mix])),
    unknown: isWaiting ? [...unknown, { from: null, to: toIso(span.to), reason: 'unarchived' }] : unknown,
    samples: foldCopies(posts).slice(0, SAMPLES_SHOWN),
    readTo: isArriving && lastTime !== null ? Date.parse(lastTime) + 1 : span.to,
  };
}

const feedKey = computed(() =>
  view.value.page === 'live' && showsAllPosts.value && scope.value
    ? `${scope.value.key} ${rescoringsEnded.value}`
    : undefined,
);

/** No push tells of the archive, so it is polled while posts arrive. */
export const allPostsFeed = computed(() => {
  if (feedKey.value === undefined) return undefined;
  let askedAt = 0;
  const feed: Resource<AllPosts> = new Resource(
    (signal) => {
      askedAt = Date.now();
      return load(scope.peek() as Scope, signal);
    },
    {
      on: ['streams', 'replayed'],
      every: SECOND,
      when: () => mayHaveGrownSince(askedAt) || Boolean(feed.data.peek()?.unknown.some(isPassing)),
    },
  );
  return feed;
});

const isPassing = ({ reason }: UnknownPeriod): boolean => reason === 'unarchived';

export function startAllPosts(): void {
  effect(() => allPostsFeed.value?.start());
}

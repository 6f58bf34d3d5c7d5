import { computed } from '@preact/signals';
import type { WireTag } from '../../../core/wire/tags.ts';
import type { WireSample } from '../../../core/wire/windows.ts';
import { presentOf, type Span, type Timeframe } from '../timeline/range.ts';
import { type Point, type Summary, summarise, toPoints } from '../timeline/series.ts';
import type { TagWindows } from '../timeline/tag-windows.ts';
import { type UnknownSpan, unknownWithin } from '../timeline/unknown.ts';
import { ALL_POSTS, allPostsFeed } from './all-posts.ts';
import { cardTags, isCharted } from './catalog.ts';
import { scope } from './connection.ts';
import { isMoving, stream } from './timeframe.ts';
import { view } from './view.ts';
import { windowsOf } from './windows.ts';

/** The demo has about ten posts a window for each tag, which hides its mood swings in noise. */
const DEMO_SMOOTHING = 5;

export interface Line {
  tag: WireTag;
  points: Point[];
  summary: Summary;
  /** Within the range on screen. */
  unknown: UnknownSpan[];
  samples: WireSample[];
  lacksSamples: boolean;
  /** The newest posts are not in it yet. */
  isBehind: boolean;
}

type Figures = Omit<Line, 'samples' | 'lacksSamples'>;

/** What the Live page draws. */
export interface Board {
  key: string;
  stream: string;
  frame: Timeframe;
  /** From the stream's first post to its clock. */
  history: Span;
  /** The windows in each average. */
  smoothing: number;
  /** The index of the window that is still filling, or -1. */
  openIndex: number;
  /** One for each card whose windows have loaded. */
  lines: Line[];
  charted: Line[];
  loading: boolean;
  /** Why a line could not be loaded, and why one that is shown could not be loaded again. */
  error: string | undefined;
  staleBecause: string | undefined;
}

const wanted = computed<Board | undefined>(() => {
  const [current, source] = [scope.value, stream.value];
  if (!current || !source) return undefined;
  const { key, frame } = current;
  const history = { from: Date.parse(source.firstTime ?? source.clock), to: presentOf(source) + 1 };
  const smoothing = view.value.smoothing ?? (source.kind === 'demo' ? DEMO_SMOOTHING : 1);
  const lineOf = (tag: WireTag, loaded: Pick<TagWindows, 'windows' | 'unknown'>, unread: Span[] = []): Figures => {
    const unknown = unknownWithin(loaded.unknown, {
      from: Math.max(frame.from, history.from),
      to: Math.min(frame.to, history.to),
    });
    const points = toPoints(loaded.windows, frame, smoothing, [...unknown, ...unread]);
    const summary = summarise(loaded.windows, frame, history, unknownWithin(loaded.unknown, history));
    return { tag, points, unknown, summary, isBehind: unread.length > 0 };
  };
  const feeds = cardTags.value.map((tag) => ({ tag, ...windowsOf(tag, current) }));
  const lines = feeds.flatMap(({ tag, shown }): Line[] =>
    shown ? [{ ...lineOf(tag, shown), samples: shown.samples(frame), lacksSamples: shown.lacksSamples }] : [],
  );
  const allFeed = allPostsFeed.value;
  const all = allFeed?.data.value;
  if (all) {
    // The archive trails the stream by a moment, which is not drawn as silence.
    const unread = all.readTo <= Date.parse(source.lastTime ?? '') ? [{ from: all.readTo, to: history.to }] : [];
    lines.unshift({ ...lineOf(ALL_POSTS, all, unread), samples: all.samples, lacksSamples: false });
  }
  const loads = [...feeds, ...(allFeed ? [{ shown: all, error: allFeed.error.value }] : [])];
  const present = Math.floor((history.to - 1 - frame.from) / frame.width);
  return {
    key,
    stream: source.name,
    frame,
    history,
    smoothing,
    openIndex: isMoving.value && present >= 0 && present < frame.points ? present : -1,
    lines,
    charted: lines.filter(({ tag }) => tag === ALL_POSTS || isCharted(tag)),
    loading: lines.length < loads.length,
    error: loads.find(({ error, shown }) => error && !shown)?.error,
    staleBecause: loads.find(({ error, shown }) => error && shown)?.error,
  };
});

let complete: Board | undefined;

/** While another range of the same stream loads, the last one stays up, so that the page neither blinks nor jumps. */
export const board = computed(() => {
  const next = wanted.value;
  if (!next?.loading) complete = next;
  const isWaiting = next?.loading && !next.error && complete?.stream === next.stream && complete.key !== next.key;
  return isWaiting && complete ? { ...complete, loading: true } : next;
});

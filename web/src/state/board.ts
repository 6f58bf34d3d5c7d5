import { computed } from '@preact/signals';
import type { WireTag } from '../../../core/wire/tags.ts';
import type { WireSample } from '../../../core/wire/windows.ts';
import { presentOf, type Span, type Timeframe } from '../timeline/range.ts';
import { type Point, type Summary, summarise, toPoints } from '../timeline/series.ts';
import { type UnknownSpan, unknownWithin } from '../timeline/unknown.ts';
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
}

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
  const feeds = cardTags.value.map((tag) => ({ tag, feed: windowsOf(tag, current) }));
  const lines = feeds.flatMap(({ tag, feed: { shown } }): Line[] => {
    if (!shown) return [];
    const everUnknown = unknownWithin(shown.unknown, history);
    const unknown = unknownWithin(shown.unknown, {
      from: Math.max(frame.from, history.from),
      to: Math.min(frame.to, history.to),
    });
    const points = toPoints(shown.windows, frame, smoothing, unknown);
    return [
      {
        tag,
        points,
        unknown,
        summary: summarise(shown.windows, frame, history, everUnknown),
        samples: shown.samples(frame),
        lacksSamples: shown.lacksSamples,
      },
    ];
  });
  const present = Math.floor((history.to - 1 - frame.from) / frame.width);
  return {
    key,
    stream: source.name,
    frame,
    history,
    smoothing,
    openIndex: isMoving.value && present >= 0 && present < frame.points ? present : -1,
    lines,
    charted: lines.filter(({ tag }) => isCharted(tag)),
    loading: lines.length < feeds.length,
    error: feeds.find(({ feed }) => feed.error && !feed.shown)?.feed.error,
    staleBecause: feeds.find(({ feed }) => feed.error && feed.shown)?.feed.error,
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

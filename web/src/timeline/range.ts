import { DAY, HOUR, MINUTE, SECOND } from '../../../core/base/time.ts';
import { PRESETS, type Preset } from '../../../core/windows/range-presets.ts';
import { STEP_MS, STEPS, type Step } from '../../../core/windows/steps.ts';
import type { WireRetention } from '../../../core/wire/retention.ts';
import type { WireStream } from '../../../core/wire/streams.ts';

export interface Span {
  from: number;
  /** Excluded. */
  to: number;
}

/** A preset follows the stream's clock; a span stands still. */
export type RangeChoice = Preset | Span;

/** A range cut into the points of a chart. */
export interface Timeframe extends Span {
  step: Step;
  /** The time that one point covers: the step, or several days where even days are too many. */
  width: number;
  points: number;
}

const MOST_POINTS = 400;
const SHORTEST_SPAN = 30 * SECOND;
const FEWEST_POINTS = 20;
/** With fewer posts of the whole stream in a window, single tags have too few for an average. */
const DENSE_ENOUGH = 30;

/** A post may be dated a little ahead of the clock. */
export function presentOf(stream: WireStream): number {
  return Math.max(Date.parse(stream.clock), Date.parse(stream.lastTime ?? stream.clock));
}

export function defaultPreset(stream: WireStream, now: number): Preset {
  if (stream.kind === 'demo') return '5m';
  return stream.kind === 'replay' || presentOf(stream) < now - HOUR ? 'all' : '15m';
}

function spanOf(choice: RangeChoice, stream: WireStream): Span {
  if (typeof choice !== 'string') return choice;
  const to = presentOf(stream) + 1;
  if (choice !== 'all') return { from: to - PRESETS[choice], to };
  return { from: Math.min(Date.parse(stream.firstTime ?? stream.clock), to - MINUTE), to };
}

/** Fine steps of a long-running stream expire first, and their absence would look like silence. */
function hasExpired(step: Step, time: number, stream: WireStream, retention?: WireRetention): boolean {
  const keptFrom = presentOf(stream) - (retention?.windowSeconds[step] ?? Infinity) * SECOND;
  return stream.kind !== 'replay' && Date.parse(stream.createdAt) < keptFrom && time < keptFrom;
}

function fittingStep({ from, to }: Span, stream: WireStream, retention?: WireRetention): Step {
  const length = to - from;
  const history = Date.parse(stream.lastTime ?? stream.clock) - Date.parse(stream.firstTime ?? stream.clock);
  // A stream that is only starting says little about its density, and should move every five seconds.
  const postsPerMs = history < HOUR ? Infinity : stream.posts / history;
  const fitting = STEPS.filter(
    (step) => length / STEP_MS[step] <= MOST_POINTS && !hasExpired(step, from, stream, retention),
  );
  const readable = fitting.filter((step, index) => index === 0 || length / STEP_MS[step] >= FEWEST_POINTS);
  return readable.find((step) => STEP_MS[step] * postsPerMs >= DENSE_ENOUGH) ?? readable.at(-1) ?? '1d';
}

/** Whether the user may ask for this step: a few times the usual points still draw smoothly. */
export function allowsStep(span: Span, step: Step): boolean {
  return (span.to - span.from) / STEP_MS[step] <= 2 * MOST_POINTS;
}

export function toTimeframe(
  choice: RangeChoice,
  stream: WireStream,
  wanted?: Step,
  retention?: WireRetention,
): Timeframe {
  const span = spanOf(choice, stream);
  const length = span.to - span.from;
  const step = wanted && allowsStep(span, wanted) ? wanted : fittingStep(span, stream, retention);
  const width = allowsStep(span, step) ? STEP_MS[step] : DAY * Math.ceil(length / DAY / MOST_POINTS);
  const to = Math.ceil(span.to / width) * width;
  const keepsLength = typeof choice === 'string' && choice !== 'all';
  const from = Math.floor((keepsLength ? to - length : span.from) / width) * width;
  return { from, to, step, width, points: (to - from) / width };
}

/** Scales a span about its middle. */
export function scaleSpan({ from, to }: Span, factor: number): Span {
  const length = Math.max(SHORTEST_SPAN, Math.round((to - from) * factor));
  const start = Math.round((from + to - length) / 2);
  return { from: start, to: start + length };
}

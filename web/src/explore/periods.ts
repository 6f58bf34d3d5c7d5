import { DAY, toIso } from '../../../core/base/time.ts';
import { STEP_MS, STEPS, type Step } from '../../../core/windows/steps.ts';
import type { DaySummary, WireTimeline } from '../../../core/wire/summaries.ts';
import type { WireMix } from '../../../core/wire/trends.ts';
import { allowsStep, type Span } from '../timeline/range.ts';

/** Five days of hours, or a day of quarter hours, still gives bars that can be pointed at. */
const MOST_FITTED_BARS = 125;
const MOST_BARS = 1000;

/** One bar of Explore's chart. `mix` is undefined where there are no posts. */
export interface Period extends Span {
  mix: WireMix | undefined;
}

export function barStep(span: Span, wanted: Step | undefined): Step {
  if (wanted && (wanted === '1d' || allowsStep(span, wanted))) return wanted;
  return STEPS.find((step) => (span.to - span.from) / STEP_MS[step] <= MOST_FITTED_BARS) ?? '1d';
}

/** From the first of these times to the last, so that empty periods keep their place, unless there would be too many. */
function evenly(times: number[], width: number): number[] {
  if (times.length === 0) return [];
  const length = (times[times.length - 1] - times[0]) / width + 1;
  return length > MOST_BARS ? times : Array.from({ length }, (_, index) => times[0] + index * width);
}

/** Days are the viewer's, so they need not have 24 hours. */
export function dayPeriods(days: DaySummary[]): Period[] {
  const byDate = new Map(days.map((summary) => [Date.parse(summary.day), summary]));
  const midnightOf = (date: number): number => Date.parse(`${toIso(date).slice(0, 10)}T00:00`);
  return evenly([...byDate.keys()], DAY).map((date) => ({
    from: midnightOf(date),
    to: midnightOf(date + DAY),
    mix: byDate.get(date),
  }));
}

export function windowPeriods({ windows }: WireTimeline, step: Step): Period[] {
  const byStart = new Map(windows.map((window) => [Date.parse(window.start), window]));
  const width = STEP_MS[step];
  return evenly([...byStart.keys()], width).map((from) => ({ from, to: from + width, mix: byStart.get(from) }));
}

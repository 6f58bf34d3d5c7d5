import { TagpulseError } from '../core/base/errors.ts';
import { DAY, HOUR, MINUTE, SECOND, toIso } from '../core/base/time.ts';
import { EARLIEST_TIME, LATEST_TIME } from '../core/posts/post.ts';
import { ROUND_STEPS_MS } from '../core/windows/steps.ts';
import type { Periods, Span } from './model.ts';

export const WEEK = 7 * DAY;
const MOST_STEPS = 60;
const ROUND_STEPS = [...ROUND_STEPS_MS, DAY, 2 * DAY];

export function lengthOf({ from, to }: Span): number {
  return to - from;
}

export function overlapOf(a: Span, b: Span): number {
  return Math.max(0, Math.min(a.to, b.to) - Math.max(a.from, b.from));
}

function withPeriodBefore(now: Span): Periods['compared'] {
  return { now, before: { from: Math.max(EARLIEST_TIME, now.from - lengthOf(now)), to: now.from } };
}

/** In whole weeks or days where they fit, so that both parts have the same weekdays and hours. */
function halves(period: Span): Periods['compared'] {
  const half = lengthOf(period) / 2;
  const unit = [WEEK, DAY, MINUTE, SECOND].find((each) => each <= half);
  return unit ? withPeriodBefore({ from: period.to - Math.floor(half / unit) * unit, to: period.to }) : undefined;
}

/** To whole minutes, or seconds if it is short. */
export function roundOut({ from, to }: Span): Span {
  const unit = to - from < HOUR ? SECOND : MINUTE;
  return { from: Math.floor(from / unit) * unit, to: Math.min(LATEST_TIME, Math.ceil(to / unit) * unit) };
}

/** `extent` is the time for which there are posts. It stands in for an end that was not asked for. */
export function choosePeriods(asked: Partial<Span>, extent: Span): Periods {
  const { from = roundOut(extent).from, to = roundOut(extent).to } = asked;
  if (from >= to) {
    const known = `The posts run from ${toIso(extent.from)} to ${toIso(extent.to - 1)}.`;
    throw new TagpulseError('invalid_request', `The period would end before it starts. ${known}`);
  }
  const period = { from, to };
  const isOpen = asked.from === undefined;
  const least = lengthOf(period) / MOST_STEPS;
  const stepMs = ROUND_STEPS.find((step) => step >= least) ?? Math.ceil(least / WEEK) * WEEK;
  return { period, isOpen, compared: isOpen ? halves(period) : withPeriodBefore(period), stepMs };
}

/** Aligned to the epoch as windows are, so the first and the last may be cut short. */
export function stepsOf({ from, to }: Span, stepMs: number): Array<Span & { start: number }> {
  const first = Math.floor(from / stepMs);
  return Array.from({ length: Math.ceil(to / stepMs) - first }, (_, at) => {
    const start = (first + at) * stepMs;
    return { start, from: Math.max(from, start), to: Math.min(to, start + stepMs) };
  });
}

import { DAY, HOUR, MINUTE, SECOND } from '../../../core/base/time.ts';
import { TIME_FORMATS } from '../format.ts';
import type { Span } from './range.ts';

const MONTH = 30 * DAY;
const INTERVALS = [
  ...[5, 10, 15, 30].map((count) => count * SECOND),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14].map((count) => count * DAY),
  ...[1, 3, 6, 12, 24, 60, 120, 600, 6000, 60_000].map((count) => count * MONTH),
];

export interface Tick {
  value: number;
  label: string;
}

/** The local date and time of `time`, read as if they were UTC. */
export function toWallTime(time: number): number {
  return time - new Date(time).getTimezoneOffset() * MINUTE;
}

function fromWallTime(wall: number): number {
  return new Date(new Date(wall).toISOString().slice(0, -1)).getTime();
}

function monthStarts({ from, to }: Span, every: number): number[] {
  const monthOf = (time: number): number => new Date(time).getFullYear() * 12 + new Date(time).getMonth();
  const starts = [];
  for (let month = Math.ceil(monthOf(from) / every) * every; month <= monthOf(to); month += every) {
    starts.push(fromWallTime(new Date(0).setUTCFullYear(0, month, 1)));
  }
  return starts;
}

function roundTimes(span: Span, interval: number): number[] {
  if (interval >= MONTH) return monthStarts(span, interval / MONTH);
  const first = Math.ceil(toWallTime(span.from) / interval) * interval;
  const start = span.from + first - toWallTime(span.from);
  // Hours and days follow the wall clock across a change to summer time; shorter intervals stay even.
  return Array.from({ length: Math.floor((span.to - span.from) / interval) + 1 }, (_, index) =>
    interval > HOUR ? fromWallTime(first + index * interval) : start + index * interval,
  );
}

function labelOf(time: number, interval: number): string {
  if (interval >= MONTH) return TIME_FORMATS.month.format(time);
  if (interval >= DAY || toWallTime(time) % DAY === 0) return TIME_FORMATS.day.format(time);
  return TIME_FORMATS[interval < MINUTE ? 'second' : 'minute'].format(time);
}

/** At most about `most` ticks, on round local times. */
export function timeTicks(span: Span, most: number): Tick[] {
  const interval = INTERVALS.find((size) => (span.to - span.from) / size <= most) ?? INTERVALS[INTERVALS.length - 1];
  return roundTimes(span, interval)
    .filter((time) => time >= span.from && time <= span.to)
    .map((value) => ({ value, label: labelOf(value, interval) }));
}

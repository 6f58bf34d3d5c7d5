import { DAY } from '../../core/base/time.ts';
import type { Span } from '../../report/model.ts';

export const SUMMARY_LENGTHS = { daily: DAY, weekly: 7 * DAY };
const A_MONDAY = Date.UTC(1970, 0, 5);

export interface SummarySchedule {
  every: keyof typeof SUMMARY_LENGTHS;
  /** When a period ends, in milliseconds after midnight UTC. A week ends on Monday. */
  timeOfDay: number;
}

/** The latest period that had ended by then. */
export function lastPeriod({ every, timeOfDay }: SummarySchedule, time: number): Span {
  const [length, origin] = [SUMMARY_LENGTHS[every], A_MONDAY + timeOfDay];
  const to = origin + Math.floor((time - origin) / length) * length;
  return { from: to - length, to };
}

import { TagpulseError } from '../base/errors.ts';
import { parseDuration } from '../base/time.ts';
import { STEPS, type Step } from '../windows/steps.ts';
import { type StreamRecord, streamClock } from './stream.ts';

/** In milliseconds; Infinity keeps for ever. */
export interface Retention {
  windows: Record<Step, number>;
  archive: number;
  xText: number;
}

export const DEFAULT_WINDOW_RETENTION = '5s=2d,1m=14d,15m=90d,1h=400d,1d=3650d';

/**
 * What is dated before this has expired; -Infinity if nothing has. A stream must itself be older than the period,
 * so that old posts sent to a new stream stay.
 */
export function expiryTime(stream: StreamRecord, period: number, now: number): number {
  if (stream.kind === 'replay' || now - stream.createdAt <= period) return -Infinity;
  return Math.floor(streamClock(stream, now) - period);
}

function parsePeriods(text: string): Partial<Record<Step, number>> {
  const pairs = text.includes('=')
    ? text.split(',').map((pair) => pair.trim())
    : STEPS.map((step) => `${step}=${text}`);
  return Object.fromEntries(
    pairs.map((pair) => {
      const step = STEPS.find((name) => pair.startsWith(`${name}=`));
      if (step) return [step, parseDuration(pair.slice(step.length + 1))];
      throw new TagpulseError('invalid_setting', `"${pair}" is not STEP=DURATION with a step of ${STEPS.join(', ')}`);
    }),
  );
}

/** One duration for all steps, or pairs such as `5s=6h,1m=7d`. Other steps keep their defaults, as far as order allows. */
export function parseWindowRetention(text: string): Record<Step, number> {
  const given = parsePeriods(text);
  const periods = parsePeriods(DEFAULT_WINDOW_RETENTION) as Record<Step, number>;
  for (const [index, step] of STEPS.entries()) {
    const least = Math.max(...STEPS.slice(0, index + 1).map((finer) => given[finer] ?? 0));
    const most = Math.min(...STEPS.slice(index).map((coarser) => given[coarser] ?? Infinity));
    if (least > most)
      throw new TagpulseError('invalid_setting', 'A fine step cannot be kept longer than a coarser one');
    periods[step] = Math.min(Math.max(periods[step], least), most);
  }
  return periods;
}

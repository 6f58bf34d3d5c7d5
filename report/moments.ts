import { DAY } from '../core/base/time.ts';
import { MIN_TEXTS, Z_99_9 } from './margins.ts';
import type { Measure, Periods, Step } from './model.ts';
import { lengthOf } from './periods.ts';

const TRIES = 2;
/** Lower than that of real scores, so that no step is passed over which its margin would let through. */
const LOW_DEVIATION = 0.15;

export interface Candidate {
  measure: Measure;
  step: Step;
  baseline: Step;
}

/** Over several days, a step is set against the same hours of the day before, or every morning would be a rise. */
export function lagOf({ period, stepMs }: Periods): number {
  return stepMs < DAY && lengthOf(period) >= 3 * DAY ? DAY : stepMs;
}

/** In standard errors, as if no post were a copy. */
function roughSize({ measure, step, baseline }: Candidate): number {
  if (measure === 'volume') return (step.count - baseline.count) / Math.sqrt(step.count + baseline.count || 1);
  if (Math.min(step.scored, baseline.scored) < MIN_TEXTS) return 0;
  const error = LOW_DEVIATION * Math.sqrt(1 / step.scored + 1 / baseline.scored);
  return ((step.avgSentiment ?? 0) - (baseline.avgSentiment ?? 0)) / error;
}

/** For a rise and a fall of each measure, the steps that are worth a closer look, the likeliest first. */
export function candidateMoments(steps: readonly Step[], periods: Periods): Candidate[][] {
  const whole = new Map(
    steps.filter(({ isCut, gaps }) => !isCut && gaps.length === 0).map((step) => [step.from, step]),
  );
  const pairs = [...whole.values()].flatMap((step) => {
    const baseline = whole.get(step.from - lagOf(periods));
    return baseline ? [{ step, baseline }] : [];
  });
  return (['volume', 'mood'] as const).flatMap((measure) =>
    [1, -1].map((sign) =>
      pairs
        .map((pair) => ({ ...pair, measure }))
        .filter((candidate) => sign * roughSize(candidate) > Z_99_9)
        .sort((a, b) => sign * (roughSize(b) - roughSize(a)))
        .slice(0, TRIES),
    ),
  );
}

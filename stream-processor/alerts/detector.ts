import { MINUTE, SECOND } from '../../core/base/time.ts';
import { STEP_MS } from '../../core/windows/steps.ts';
import type { AlertKind, AlertRule, Sensitivity } from '../../core/wire/alerts.ts';
import type { History, Totals } from './history.ts';

const WINDOW_MS = STEP_MS['5s'];
/** Short stretches catch a change in a busy tag soon; long ones gather enough posts of a quiet tag. */
const STRETCHES = [5, 10, 15, 20, 25, 30, 40, 60, 90, 120, 180, 300, 450, 600].map((seconds) => seconds * SECOND);
const BASELINE_MS = 30 * MINUTE;
const SHORTEST_BASELINE_MS = 2 * MINUTE;
export const LOOKBACK_MS = BASELINE_MS + Math.max(...STRETCHES);

/** The spread of scores that is assumed until a tag has shown its own, and how many windows that guess is worth. */
const USUAL_SCORE_VARIANCE = 0.25;
const GUESS_WEIGHT = 10;
const LINGER_MS = MINUTE;
/** In a busy tag a larger figure comes from real swings of mood, which must not hide the next one. */
const LARGEST_SCORE_VARIANCE = 4;

interface Thresholds {
  /** The least rise of the rate that is a spike. */
  ratio: number;
  /** The fall in average sentiment that is looked for. One of less than half this never alerts. */
  drop: number;
  /** How much likelier the posts must be with a change than without, as natural logarithms. */
  spikeEvidence: number;
  dropEvidence: number;
}

const THRESHOLDS: Record<Sensitivity, Thresholds> = {
  low: { ratio: 5, drop: 0.6, spikeEvidence: 36, dropEvidence: 16 },
  medium: { ratio: 3, drop: 0.4, spikeEvidence: 24, dropEvidence: 10 },
  high: { ratio: 2, drop: 0.3, spikeEvidence: 14, dropEvidence: 7 },
};

export interface Finding {
  kind: AlertKind;
  from: number;
  to: number;
  posts: number;
  value: number;
  baseline: number;
  baselineFrom: number;
}

export interface Watch {
  history: History;
  rule: AlertRule;
  /** Before this time, having no posts says nothing about the tag. */
  since: number;
  /** Times in which a source was away, in order and not overlapping. */
  gaps: ReadonlyArray<{ from: number; to: number }>;
  /** The end of the last alert of each kind. */
  lastAlerts: Partial<Record<AlertKind, number>>;
}

type Test = (
  stretch: Totals,
  baseline: Totals,
  watch: Watch,
) => Omit<Finding, 'kind' | 'from' | 'to' | 'baselineFrom'> | undefined;

const testVolume: Test = (stretch, baseline, { rule }) => {
  const { ratio, spikeEvidence } = THRESHOLDS[rule.sensitivity];
  const usual = baseline.posts / baseline.length;
  const seen = stretch.posts / stretch.length;
  if (seen < ratio * usual) return undefined;

  // The likelihood ratio of two Poisson rates against one, scaled down by how much burstier than that the tag is.
  const pooled = (stretch.posts + baseline.posts) / (stretch.length + baseline.length);
  const ofBaseline = usual > 0 ? baseline.posts * Math.log(usual / pooled) : 0;
  const evidence = stretch.posts * Math.log(seen / pooled) + ofBaseline;
  const burstiness = usual > 0 ? Math.max(1, baseline.postSquares / baseline.posts - usual) : 1;
  if (evidence / burstiness < spikeEvidence) return undefined;
  const perMinute = MINUTE / WINDOW_MS;
  return { posts: stretch.posts, value: seen * perMinute, baseline: usual * perMinute };
};

const testSentiment: Test = (stretch, baseline, { rule, history }) => {
  const { drop, dropEvidence } = THRESHOLDS[rule.sensitivity];
  if (stretch.scored < rule.minPosts || baseline.scored < rule.minPosts) return undefined;
  const usual = baseline.scoreSum / baseline.scored;
  const seen = stretch.scoreSum / stretch.scored;

  // Windows keep no squares of scores, so the spread is taken from how their averages vary.
  const scatter = baseline.scoreSquares - baseline.scoreSum * usual;
  const variance = (scatter + GUESS_WEIGHT * USUAL_SCORE_VARIANCE) / (baseline.scoredWindows - 1 + GUESS_WEIGHT);
  // The likelihood ratio of a CUSUM chart, for normal averages.
  const evidence = (drop * (usual - seen - drop / 2)) / (1 / stretch.scored + 1 / baseline.scored);
  const couldBeChance = (spread: number): boolean => evidence < dropEvidence * Math.min(spread, LARGEST_SCORE_VARIANCE);
  if (couldBeChance(variance) || couldBeChance(lingeringVariance(history, baseline, usual))) return undefined;
  return { posts: stretch.scored, value: seen, baseline: usual };
};

/** Reposts and threads repeat one score over several windows. This slower measure of the spread allows for that. */
function lingeringVariance(history: History, { from, to }: Totals, average: number): number {
  let squares = 0;
  let posts = 0;
  for (let start = from; start + LINGER_MS <= to; start += WINDOW_MS) {
    const { scored, scoreSum } = history.between(start, start + LINGER_MS);
    squares += (scoreSum - scored * average) ** 2;
    posts += scored;
  }
  return squares / posts;
}

const TESTS = [
  { kind: 'volume_spike', switch: 'volumeSpike', test: testVolume },
  { kind: 'sentiment_drop', switch: 'sentimentDrop', test: testSentiment },
] as const;

/** An empty window in a gap is unknown, not quiet. Counted as quiet, it would make the return look like a spike. */
function baselineBefore({ history, since, gaps }: Watch, to: number): Totals {
  const from = Math.max(since, to - BASELINE_MS);
  const baseline = history.between(Math.min(from, to), to);
  for (const gap of gaps) {
    const start = Math.max(from, gap.from);
    const end = Math.min(to, gap.to);
    if (start >= end) continue;
    const { length, windows } = history.between(start, end);
    baseline.length -= length - windows;
  }
  return baseline;
}

/**
 * Compares the stretches that end at `to` with the half hour before each. The last window may still be filling:
 * it counts as whole, which can only understate a spike.
 */
export function detect(watch: Watch, to: number): Finding[] {
  const { history, rule, lastAlerts } = watch;
  const findings: Finding[] = [];
  for (const duration of STRETCHES) {
    const from = to - duration;
    const stretch = history.between(from, to);
    if (stretch.posts < rule.minPosts) continue;
    const baseline = baselineBefore(watch, from);
    if (baseline.length * WINDOW_MS < SHORTEST_BASELINE_MS) break;
    for (const { kind, switch: isOn, test } of TESTS) {
      const last = lastAlerts[kind] ?? -Infinity;
      const isDue = rule[isOn] && from >= last && to >= last + rule.cooldownMinutes * MINUTE;
      const found = isDue && !findings.some((each) => each.kind === kind) && test(stretch, baseline, watch);
      if (found) findings.push({ kind, from, to, baselineFrom: baseline.from, ...found });
    }
  }
  return findings;
}

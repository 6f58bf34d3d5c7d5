import { SECOND } from '../core/base/time.ts';
import { STEP_MS, windowStart } from '../core/windows/steps.ts';
import type { AlertKind, AlertRule } from '../core/wire/alerts.ts';
import { detect, type Finding, LOOKBACK_MS, type Watch } from '../stream-processor/alerts/detector.ts';
import { History, type Tally } from '../stream-processor/alerts/history.ts';
import { dailyRhythm, type Incident, NO_INCIDENT, Random, Traffic } from './alert-traffic.ts';

const DAY_SECONDS = 86_400;
const INCIDENT_SECONDS = 900;
const INCIDENTS: Record<AlertKind, Incident> = {
  volume_spike: { volume: 5, mood: 0 },
  sentiment_drop: { volume: 1, mood: -0.4 },
};

/** Feeds one tag's traffic to the detector, which looks once a second as it does in the service. */
class SimulatedTag {
  readonly #traffic: Traffic;
  readonly #watch: Watch;
  #open: Tally = { start: -1, count: 0, scored: 0, scoreSum: 0 };

  constructor(traffic: Traffic, rule: AlertRule, firstSecond: number) {
    this.#traffic = traffic;
    const since = windowStart(firstSecond * SECOND, '5s');
    this.#watch = { history: new History(), rule, since, gaps: [], lastAlerts: {} };
  }

  /** Whether any post came. */
  advance(second: number, incident: Incident): boolean {
    const { count, scoreSum } = this.#traffic.next(second, incident);
    const start = windowStart(second * SECOND, '5s');
    if (second % 3600 === 0) this.#watch.history.forgetBefore(start - LOOKBACK_MS);
    if (count === 0) return false;
    if (start !== this.#open.start) this.#open = { start, count: 0, scored: 0, scoreSum: 0 };
    this.#open.count += count;
    this.#open.scored += count;
    this.#open.scoreSum += scoreSum;
    this.#watch.history.put(this.#open);
    return true;
  }

  look(): Finding[] {
    const findings = detect(this.#watch, this.#open.start + STEP_MS['5s']);
    for (const { kind, to } of findings) this.#watch.lastAlerts[kind] = to;
    return findings;
  }
}

export interface Scenario {
  rate: number;
  /** The share of posts that are reposts. */
  reposts: number;
  rule: AlertRule;
  seed: number;
}

/** Alerts a day on traffic in which nothing happens. */
export function falseAlarms({ rate, reposts, rule, seed }: Scenario, days: number): Record<AlertKind, number> {
  const tag = new SimulatedTag(new Traffic(new Random(seed), rate, reposts), rule, 0);
  const alarms = { volume_spike: 0, sentiment_drop: 0 };
  for (let second = 0; second < days * DAY_SECONDS; second++) {
    if (tag.advance(second, NO_INCIDENT)) for (const { kind } of tag.look()) alarms[kind] += 1 / days;
  }
  return alarms;
}

/**
 * The seconds from the start of an incident to its alert, in rising order; Infinity where it was missed.
 * Each begins at a random time of day, at which the daily rhythm stands at `rate`.
 */
export function detectionDelays({ rate, reposts, rule, seed }: Scenario, kind: AlertKind, trials: number): number[] {
  const random = new Random(seed);
  const trial = (): number => {
    const onset = Math.floor(random.uniform(DAY_SECONDS, 2 * DAY_SECONDS));
    const first = onset - LOOKBACK_MS / SECOND;
    const tag = new SimulatedTag(new Traffic(random, rate / dailyRhythm(onset), reposts), rule, first);
    for (let second = first; second < onset; second++) tag.advance(second, NO_INCIDENT);
    for (let delay = 1; delay <= INCIDENT_SECONDS; delay++) {
      const arrived = tag.advance(onset + delay - 1, INCIDENTS[kind]);
      if (arrived && tag.look().some((finding) => finding.kind === kind)) return delay;
    }
    return Infinity;
  };
  return Array.from({ length: trials }, trial).sort((a, b) => a - b);
}

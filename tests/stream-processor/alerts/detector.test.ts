import { describe, expect, it } from 'vitest';
import { detectionDelays, falseAlarms } from '../../../bench/alert-simulation.ts';
import { MINUTE } from '../../../core/base/time.ts';
import { DEFAULT_RULE } from '../../../core/documents/alert-records.ts';
import { SCORE_SCALE } from '../../../core/ports/scorer.ts';
import { detect } from '../../../stream-processor/alerts/detector.ts';
import { History } from '../../../stream-processor/alerts/history.ts';

/** Plays phases of `[minutes, posts a window, average score]`, and returns the alerts. */
function play(phases, { rule = {}, gaps = [] } = {}) {
  const watch = { history: new History(), rule: { ...DEFAULT_RULE, ...rule }, since: 0, gaps, lastAlerts: {} };
  const alerts = [];
  let start = 0;
  for (const [minutes, count, score = 0] of phases) {
    for (const end = start + minutes * MINUTE; start < end; start += 5000) {
      if (count === 0) continue;
      watch.history.put({ start, count, scored: score === null ? 0 : count, scoreSum: count * score * SCORE_SCALE });
      for (const finding of detect(watch, start + 5000)) {
        watch.lastAlerts[finding.kind] = finding.to;
        alerts.push(finding);
      }
    }
  }
  return alerts;
}

const usual = [30, 20, 0.2];
const spike = [1, 100, 0.2];
const drop = [1, 20, -0.3];

describe('the alert detector', () => {
  it('reports a spike and a drop once each, with the baseline', () => {
    expect(play([usual, spike])).toEqual([
      {
        kind: 'volume_spike',
        from: 30 * MINUTE,
        to: 30 * MINUTE + 5000,
        posts: 100,
        value: 1200,
        baseline: 240,
        baselineFrom: 0,
      },
    ]);
    expect(play([usual, drop])).toMatchObject([
      { kind: 'sentiment_drop', value: expect.closeTo(-0.3), baseline: expect.closeTo(0.2) },
    ]);
  });

  it.each([
    ['a rise in sentiment', [usual, [5, 20, 0.9]]],
    ['a fall in volume', [usual, [5, 1, 0.2]]],
    ['posts that are not scored', [usual, [5, 20, null]]],
    [
      'a small change in a very busy tag',
      [
        [30, 5000, 0.2],
        [5, 9000, 0.05],
      ],
    ],
    ['a tag with under two minutes of history', [[1, 1, 0.2], spike]],
  ])('stays quiet on %s', (_, phases) => {
    expect(play(phases)).toEqual([]);
  });

  it('notices a drop in a busy tag that has just had a swing of mood', () => {
    const swing = [5, 5000, 0.7];
    const alerts = play([[20, 5000, 0.2], swing, [5, 5000, 0.2], [1 / 12, 5000, -0.2]]);
    expect(alerts).toMatchObject([{ kind: 'sentiment_drop', from: 30 * MINUTE }]);
  });

  it('notices a silent tag that wakes, but not a source that returns', () => {
    const phases = [usual, [40, 0], [10, 20, 0.2]];
    expect(play(phases)).toMatchObject([{ kind: 'volume_spike', baseline: 0 }]);
    expect(play(phases, { gaps: [{ from: 30 * MINUTE, to: 70 * MINUTE }] })).toEqual([]);
  });

  it("follows the rule's switches, minimum, sensitivity and cooldown", () => {
    const count = (phases, rule) => play(phases, { rule }).length;
    expect(count([usual, spike, drop], { volumeSpike: false, sentimentDrop: false })).toBe(0);
    expect(count([usual, spike, drop], { minPosts: 10_000 })).toBe(0);
    const bySensitivity = (posts) =>
      ['low', 'medium', 'high'].map((sensitivity) => count([usual, [1, posts, 0.2]], { sensitivity }));
    expect([50, 80, 150].map(bySensitivity).map(String)).toEqual(['0,0,1', '0,1,1', '1,1,1']);
    const twice = [usual, [1 / 12, 200, 0.2], [10, 20, 0.2], [1 / 12, 200, 0.2]];
    expect([15, 5, 0].map((cooldownMinutes) => count(twice, { cooldownMinutes }))).toEqual([1, 2, 2]);
  });

  it('is quick and seldom wrong on simulated traffic', () => {
    const scenario = { rate: 10, reposts: 0.2, rule: DEFAULT_RULE, seed: 7 };
    const alarms = falseAlarms(scenario, 3);
    expect(alarms.volume_spike + alarms.sentiment_drop).toBeLessThan(1);
    for (const kind of ['volume_spike', 'sentiment_drop']) {
      expect(detectionDelays(scenario, kind, 20)[17]).toBeLessThanOrEqual(30);
    }
  });
});

import { afterEach, describe, expect, it, vi } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../core/base/time.ts';
import { tagStyle } from '../../web/src/charts/palette.ts';
import { defaultPreset, toTimeframe } from '../../web/src/timeline/range.ts';
import { summarise, toPoints } from '../../web/src/timeline/series.ts';
import { TagWindows } from '../../web/src/timeline/tag-windows.ts';
import { timeTicks, toWallTime } from '../../web/src/timeline/ticks.ts';

const NOW = Date.parse('2024-06-10T12:00:02Z');
const iso = (time) => new Date(time).toISOString();

function streamOf({ age, posts, kind = 'live' }) {
  const first = iso(NOW - age);
  return {
    name: 's',
    kind,
    posts,
    duplicates: 0,
    createdAt: first,
    firstTime: first,
    lastTime: iso(NOW),
    clock: iso(NOW),
  };
}

const mix = (count, avgSentiment, scored = count) => ({
  count,
  scored,
  avgSentiment,
  positive: 0,
  neutral: scored,
  negative: 0,
});
const frameOf = (from, points) => ({ from, to: from + points * 5000, step: '5s', width: 5000, points });

afterEach(() => vi.unstubAllEnvs());

describe('the timeframe', () => {
  const firehose = streamOf({ age: 60 * DAY, posts: 5e9 });
  const sparseWeek = streamOf({ age: 7 * DAY, posts: 14_000, kind: 'replay' });

  it.each([
    ['5m', '5s', 60],
    ['1h', '1m', 60],
    ['24h', '15m', 96],
    ['7d', '1h', 168],
    ['30d', '1d', 30],
  ])('cuts %s of a firehose into steps of %s', (preset, step, points) => {
    expect(toTimeframe(preset, firehose)).toMatchObject({ step, points });
  });

  it('ends with the window that holds the clock', () => {
    expect(iso(toTimeframe('5m', firehose).to)).toBe('2024-06-10T12:00:05.000Z');
  });

  it('takes a longer step for sparse posts than for dense ones', () => {
    expect([toTimeframe('6h', firehose).step, toTimeframe('6h', sparseWeek).step]).toEqual(['1m', '15m']);
  });

  it('avoids a step that has expired, but not in a replay', () => {
    const old = { from: NOW - 3 * DAY, to: NOW - 3 * DAY + 10 * MINUTE };
    const stepOf = (stream, days5s, days1m) => {
      const [fine, coarse] = [days5s, days1m].map((days) => days && days * 86_400);
      return toTimeframe(old, stream, undefined, { windowSeconds: { '5s': fine, '1m': coarse } }).step;
    };
    expect([stepOf(firehose, 2, 14), stepOf(firehose, 1, 2), stepOf(firehose, null, null)]).toEqual([
      '1m',
      '15m',
      '5s',
    ]);
    expect(stepOf({ ...firehose, kind: 'replay' }, 2, 14)).toBe('5s');
  });

  it('keeps the points bounded over centuries, whatever step is asked for', () => {
    const { points, step } = toTimeframe('all', streamOf({ age: 200_000 * DAY, posts: 2 }), '5s');
    expect(step).toBe('1d');
    expect(points).toBeLessThanOrEqual(402);
  });

  it('opens old posts in full, and current ones on the last minutes', () => {
    expect([defaultPreset(firehose, NOW), defaultPreset(firehose, NOW + DAY), defaultPreset(sparseWeek, NOW)]).toEqual([
      '15m',
      'all',
      'all',
    ]);
  });
});

describe('points', () => {
  const windows = new Map([
    [-5000, mix(10, 0)],
    [0, mix(90, 1)],
    [10_000, mix(10, -1)],
    [15_000, mix(4, null, 0)],
  ]);

  it('have no sentiment where nothing was scored, even when smoothed', () => {
    expect(toPoints(windows, frameOf(0, 4), 3).map(({ count, sentiment }) => [count, sentiment === null])).toEqual([
      [90, false],
      [0, true],
      [10, false],
      [4, true],
    ]);
  });

  it('are smoothed by posts, not by windows, reaching back before the range', () => {
    expect(toPoints(windows, frameOf(0, 3), 3).map(({ sentiment }) => sentiment)).toEqual([0.9, null, 0.8]);
  });
});

describe('a summary', () => {
  const steady = new Map([-10_000, -5000, 0].map((start) => [start, mix(10, 0.5)])).set(5000, mix(5, 0.5));

  it('does not take a half-filled open window for a fall', () => {
    expect(summarise(steady, frameOf(0, 2), { from: -HOUR, to: 7500 })).toMatchObject({
      count: 15,
      perSecond: 2,
      countChange: 0,
    });
  });

  it('takes its rate from known time alone, and compares nothing with unknown time', () => {
    const history = { from: -HOUR, to: 7500 };
    const summaryWith = (from, to) => summarise(steady, frameOf(0, 2), history, [{ from, to }]);
    expect(summaryWith(-HOUR, -9000)).toMatchObject({ perSecond: 2, countChange: null, sentimentChange: null });
    expect(summaryWith(-HOUR, -10_000).countChange).toBe(0);
    expect(summaryWith(-HOUR, 7500).perSecond).toBeNull();
    expect(summarise(steady, frameOf(-20_000, 4), history, [{ from: -HOUR, to: -10_000 }]).perSecond).toBe(2);
  });

  it('gives no change against a period in which the stream had not begun', () => {
    expect(summarise(steady, frameOf(0, 4), { from: -10_000, to: 7500 }).countChange).toBeNull();
  });
});

describe("a tag's windows", () => {
  const span = { from: 0, to: 50_000 };
  const windowAt = (start, count) => ({
    ...mix(count, 0),
    start: iso(start),
    samples: [{ id: String(start), time: iso(start), text: `post ${start}` }],
  });

  it('ignore an answer that a push has overtaken', () => {
    const kept = new TagWindows(span, span);
    kept.put(windowAt(0, 7));
    kept.put(windowAt(0, 3));
    expect(kept.windows.get(0).count).toBe(7);
  });

  it('hold nothing outside their span, and samples of the newest windows only', () => {
    const kept = new TagWindows(span, span);
    for (let start = 100_000; start > -100_000; start -= 5000) kept.put(windowAt(start, 1));
    expect(kept.windows.size).toBe(10);
    expect(kept.samples(span).map(({ id }) => id)).toEqual(['45000', '40000', '35000']);
  });
});

describe('ticks', () => {
  it.each(['America/New_York', 'Asia/Kathmandu'])('fall on local midnights in %s, across summer time', (zone) => {
    vi.stubEnv('TZ', zone);
    const from = Date.parse('2024-03-07T12:00:00Z');
    const ticks = timeTicks({ from, to: from + 7 * DAY }, 8);
    expect(ticks.map(({ value }) => toWallTime(value) % DAY)).toEqual(Array(7).fill(0));
    expect(ticks[0].value % DAY).not.toBe(0);
  });

  it('stay few over any span', () => {
    for (let length = MINUTE; length < 2e14; length *= 3) {
      expect(timeTicks({ from: 0, to: length }, 6).length).toBeLessThanOrEqual(7);
    }
  });
});

describe('the palette', () => {
  it.each(['light', 'dark'])('gives thirty tags each a colour of its own in the %s theme', (theme) => {
    expect(new Set(Array.from({ length: 30 }, (_, slot) => tagStyle(slot, theme).color)).size).toBe(30);
  });
});

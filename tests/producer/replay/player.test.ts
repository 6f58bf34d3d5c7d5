import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { emptyProgress, emptyTally } from '../../../core/wire/replays.ts';
import { Player } from '../../../producer/replay/player.ts';
import { streamNameFor } from '../../../producer/replay/stream-name.ts';
import { TimeSorter } from '../../../producer/replay/time-sorter.ts';

const postsAt = (times) => times.map((time, index) => ({ id: `${index}`, time, text: 'é😀\n' }));

describe('pacing', () => {
  beforeEach(() => vi.useFakeTimers({ now: 0 }));
  afterEach(() => vi.useRealTimers());

  function play(times, pace, sent = 0) {
    const stage = {
      current: 'playing',
      received: [],
      state: async () => stage.current,
      send: async (posts) => stage.received.push(...posts),
      marks: async () => ({}),
      changeMarks: async () => {},
      report: async () => {},
      offsets: async () => ({ appended: [1], counted: [1] }),
    };
    const progress = { ...emptyProgress(), sent };
    const batch = { posts: postsAt(times), tally: emptyTally(), warnings: [], rejects: [], fraction: 1 };
    const outcome = new Player(stage, { pace, progress, signal: new AbortController().signal }).play([batch]);
    const sentAfter = async (milliseconds) => {
      await vi.advanceTimersByTimeAsync(milliseconds);
      return stage.received.map(({ time }) => time);
    };
    return { stage, progress, outcome, sentAfter };
  }

  test('a speed plays the original times in order, at that speed', async () => {
    const { sentAfter, outcome } = play([90_000, 10_000, 30_000], { speed: 10 });
    expect(await sentAfter(1900)).toEqual([10_000]);
    expect(await sentAfter(200)).toEqual([10_000, 30_000]);
    expect(await sentAfter(6000)).toEqual([10_000, 30_000, 90_000]);
    expect(await outcome).toBe('finished');
  });

  test('a rate dates each post when it is sent', async () => {
    expect(await play([7, 8, 9, 6], { rate: 2 }).sentAfter(1100)).toEqual([0, 500, 1000]);
  });

  test.each([
    ['with one stray date', [0, ...Array.from({ length: 239 }, (_, index) => 1e12 + index * 60_000)]],
    ['without times', Array(240).fill(null)],
  ])('by default a file %s takes two minutes', async (_, times) => {
    const { sentAfter } = play(times, {});
    expect(await sentAfter(59_900)).toHaveLength(120);
    expect(await sentAfter(60_000)).toHaveLength(240);
  });

  test('a pause holds the replay, which then goes on without rushing', async () => {
    const { stage, sentAfter } = play(Array(100).fill(0), { rate: 1 });
    expect(await sentAfter(1500)).toHaveLength(2);
    stage.current = 'paused';
    expect(await sentAfter(60_000)).toHaveLength(2);
    stage.current = 'playing';
    expect(await sentAfter(1200)).toHaveLength(3);
  });

  test('a stop ends a long wait', async () => {
    const { stage, sentAfter, outcome } = play([0, 1e12], { speed: 1 });
    await sentAfter(100);
    stage.current = 'stopped';
    expect(await sentAfter(500)).toEqual([0]);
    expect(await outcome).toBe('stopped');
  });

  test.each(['max', 1])('at speed %s, a resumed replay goes on from its position', async (speed) => {
    const { sentAfter, progress } = play([0, 500_000, 500_100], { speed }, 1);
    expect(await sentAfter(300)).toEqual([500_000, 500_100]);
    expect(progress).toMatchObject({ sent: 3, total: 3, fraction: 1 });
  });

  test('nothing more is sent while a send is under way', async () => {
    const { stage, sentAfter } = play(Array(20_000).fill(0), { speed: 'max' });
    stage.send = vi.fn(() => new Promise(() => {}));
    await sentAfter(5000);
    expect(stage.send).toHaveBeenCalledTimes(1);
  });

  test('a replay that nobody counts ends by saying so', async () => {
    const { stage, sentAfter, outcome } = play([0], { speed: 'max' });
    stage.offsets = async () => ({ appended: [1], counted: [0] });
    await sentAfter(31_000);
    expect(await outcome).toBe('uncounted');
  });

  test('a replay waits while a slow model moves on within one record', async () => {
    const { stage, sentAfter, outcome } = play([0], { speed: 'max' });
    stage.offsets = async () => ({
      appended: [1],
      counted: [Date.now() < 50_000 ? 0 : 1],
      countedLines: Date.now() >> 10,
    });
    await sentAfter(51_000);
    expect(await outcome).toBe('finished');
  });
});

test('sorting on disk gives every post once, in time order', async () => {
  const times = fc.array(fc.integer({ min: -50, max: 50 }), { maxLength: 3000, size: 'max' });
  await fc.assert(
    fc.asyncProperty(times, fc.integer({ min: 2000, max: 70_000 }), async (all, runCharacters) => {
      const sorter = new TimeSorter(undefined, runCharacters);
      await sorter.add(postsAt(all));
      const sorted = [];
      for await (const posts of sorter.sorted()) sorted.push(...posts);
      await sorter.close();
      expect(sorted.map(({ time }) => time)).toEqual(all.toSorted((a, b) => a - b));
      expect(sorted.sort((a, b) => a.id - b.id)).toEqual(postsAt(all));
    }),
    { seed: 7, numRuns: 15 },
  );
});

test.each([
  ['exports/My tweets (2).csv.gz', 'My-tweets-2'],
  ['C:\\data\\緑茶.xlsx', '緑茶'],
  ['live.csv', 'live-replay'],
  ['../..', 'replay'],
  [`${'a'.repeat(63)} b.json`, 'a'.repeat(63)],
])('the stream for %s is %s', (file, stream) => {
  expect(streamNameFor(file)).toBe(stream);
});

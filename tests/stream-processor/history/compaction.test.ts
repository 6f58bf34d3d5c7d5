import { expect, test } from 'vitest';
import { chooseMerge } from '../../../stream-processor/history/compaction.ts';

const waits = ({ tagVersion }) => tagVersion < 1;
const segment = (rows, createdAt, tagVersion = 1) => ({ rows, bytes: rows * 60, createdAt, tagVersion });

test.each([1, 75, 3000, 40_000, 100_000])('leaves few segments and rewrites little, at %i posts a flush', (rows) => {
  let segments = [];
  let rewritten = 0;
  for (let now = 0; now < 2000; now++) {
    segments.push(segment(rows, now));
    for (let chosen = chooseMerge(segments, waits, now); chosen; chosen = chooseMerge(segments, waits, now)) {
      const merged = segment(
        chosen.reduce((sum, one) => sum + one.rows, 0),
        now,
      );
      segments = [...segments.filter((one) => !chosen.includes(one)), merged];
      rewritten += merged.rows;
    }
  }
  expect(segments.length).toBeLessThan(30 + (2000 * rows) / 65_536);
  expect(rewritten / (2000 * rows)).toBeLessThanOrEqual(rows >= 100_000 ? 0 : rows >= 40_000 ? 1 : 4);
});

test("merges all of a quiet stream's small segments, once no backfill is due", () => {
  const segments = [segment(5, 0), segment(900, 1)];
  expect(chooseMerge(segments, waits, 1000)).toBeUndefined();
  expect(chooseMerge([...segments, segment(5, 2, 0)], waits, 60_000)).toBeUndefined();
  expect(chooseMerge(segments, waits, 60_000)).toEqual(segments);
});

test('leaves out the segments that wait for a backfill', () => {
  const segments = Array.from({ length: 16 }, (_, at) => segment(5, at, at % 2));
  expect(chooseMerge(segments, waits, 0)).toEqual(segments.filter(({ tagVersion }) => tagVersion === 1));
});

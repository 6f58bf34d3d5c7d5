import { expect, test } from 'vitest';
import { chooseMerge } from '../../../stream-processor/history/compaction.ts';

const part = (rows, createdAt, tagVersion = 1) => ({ rows, bytes: rows * 60, createdAt, tagVersion });

test.each([1, 75, 3000, 40_000, 100_000])('leaves few parts and rewrites little, at %i posts a flush', (rows) => {
  let parts = [];
  let rewritten = 0;
  for (let now = 0; now < 2000; now++) {
    parts.push(part(rows, now));
    for (let chosen = chooseMerge(parts, 1, now); chosen; chosen = chooseMerge(parts, 1, now)) {
      const merged = part(
        chosen.reduce((sum, one) => sum + one.rows, 0),
        now,
      );
      parts = [...parts.filter((one) => !chosen.includes(one)), merged];
      rewritten += merged.rows;
    }
  }
  expect(parts.length).toBeLessThan(30 + (2000 * rows) / 65_536);
  expect(rewritten / (2000 * rows)).toBeLessThanOrEqual(rows >= 100_000 ? 0 : rows >= 40_000 ? 1 : 4);
});

test("merges all of a quiet stream's small parts, once no backfill is due", () => {
  const parts = [part(5, 0), part(900, 1)];
  expect(chooseMerge(parts, 1, 1000)).toBeUndefined();
  expect(chooseMerge([...parts, part(5, 2, 0)], 1, 60_000)).toBeUndefined();
  expect(chooseMerge(parts, 1, 60_000)).toEqual(parts);
});

test('never mixes parts of different tag versions', () => {
  const parts = Array.from({ length: 16 }, (_, at) => part(5, at, at % 2));
  expect(chooseMerge(parts, 1, 0)).toEqual(parts.filter(({ tagVersion }) => tagVersion === 1));
});

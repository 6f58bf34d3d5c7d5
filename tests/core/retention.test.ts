import { expect, test } from 'vitest';
import { DAY } from '../../core/base/time.ts';
import { parseWindowRetention } from '../../core/streams/retention.ts';

test.each([
  ['5s=1d', [1, 14, 90, 400, 3650]],
  ['5s=30d', [30, 30, 90, 400, 3650]],
  ['15m=1d, 1d=forever', [1, 1, 1, 400, Infinity]],
  ['7d', [7, 7, 7, 7, 7]],
])('reads %s so that no step outlives a coarser one', (text, days) => {
  expect(Object.values(parseWindowRetention(text)).map((period) => period / DAY)).toEqual(days);
});

test.each([
  ['5s=9d,1m=1d', /fine step/],
  ['2s=1d', /"2s=1d"/],
  ['soon', /not a duration/],
])('refuses %s', (text, message) => {
  expect(() => parseWindowRetention(text)).toThrow(message);
});

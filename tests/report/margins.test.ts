import { expect, test } from 'vitest';
import { countDifference, marginOf, moodDifference, spreadOf, Z_95 } from '../../report/margins.ts';
import { Random } from '../../tools/random.ts';

const copies = (score, count = 1) => Array.from({ length: count }, () => ({ score }));
const SCORES = [-0.8, -0.4, 0, 0.4, 0.8];
const singles = (count) => spreadOf(Array.from({ length: count }, (_, n) => copies(SCORES[n % 5])));

test("without copies, the margin is Student's interval", () => {
  // The variance is 1.6 / 4, and t for 4 degrees of freedom is 2.776: 2.776 × √(0.4 / 5).
  expect(marginOf(singles(5))).toBeCloseTo(0.785, 3);
});

test('copies add no evidence, and uneven ones take some away', () => {
  expect(marginOf(spreadOf(SCORES.map((score) => copies(score, 100))))).toBeCloseTo(0.785, 3);
  // Sizes 6, 1, 1, 1 and 1 are worth 10² / 40 = 2.5 posts: 2.776 × √(0.4 / 2.5).
  expect(marginOf(spreadOf(SCORES.map((score, n) => copies(score, n === 0 ? 6 : 1))))).toBeCloseTo(1.11, 2);
});

test('four scored texts have no margin, and are compared with nothing', () => {
  const few = spreadOf([...SCORES.slice(1).map((score) => copies(score, 50)), copies(null)]);
  expect(marginOf(few)).toBeNull();
  expect(moodDifference(1, few, singles(500), Z_95)).toBeUndefined();
});

test('a sample gives the margins of the whole', () => {
  const random = new Random(1);
  const groups = Array.from({ length: 20_000 }, (_, n) => copies(SCORES[n % 5], n % 500 === 0 ? 200 : 1));
  const sample = groups.map((group) => group.filter(() => random.next() < 0.25)).filter(({ length }) => length > 0);
  const [whole, estimate] = [spreadOf(groups), spreadOf(sample, 0.25)];
  expect(whole.countVariance).toBe(19_960 + 40 * 200 ** 2);
  expect(Math.abs(estimate.countVariance / whole.countVariance - 1)).toBeLessThan(0.15);
  expect(Math.abs(marginOf(estimate) / marginOf(whole) - 1)).toBeLessThan(0.1);
});

test('a count has changed only beyond its margin, which one much-copied post widens', () => {
  // 1.96 × √(120 + 100) + 1, and 1.96 × √(150 + 100) + 1.
  expect(countDifference(20, singles(120), singles(100), Z_95)).toEqual({ amount: 20, margin: 30, isClear: false });
  expect(countDifference(50, singles(150), singles(100), Z_95)).toEqual({ amount: 50, margin: 32, isClear: true });
  const viral = spreadOf([copies(0, 50), ...Array.from({ length: 100 }, () => copies(0))]);
  expect(countDifference(50, viral, singles(100), Z_95).isClear).toBe(false);
  expect(countDifference(4, singles(4), singles(0), Z_95).isClear).toBe(false);
});

test('an average has changed only beyond the margin as it is shown', () => {
  const spread = singles(1000);
  const judged = [0.03, 0.054, -0.06].map((amount) => moodDifference(amount, spread, spread, Z_95));
  expect(judged[0].margin).toBeCloseTo(0.0497, 4);
  expect(judged.map(({ isClear }) => isClear)).toEqual([false, false, true]);
});

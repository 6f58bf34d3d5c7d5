export interface Roc {
  auc: number;
  /** Pairs of false and true positive rate. */
  points: number[][];
}

/** A point is kept once the curve has moved this far since the last. The area uses every point. */
const DRAWN_STEP = 0.02;

/** From the scores of a class's own rows and of the others, which it sorts. Tied scores make a slope. */
export function rocCurve(own: Float64Array, others: Float64Array): Roc | undefined {
  if (own.length === 0 || others.length === 0) return undefined;
  own.sort();
  others.sort();
  const points: number[][] = [];
  let drawnAt = Number.NEGATIVE_INFINITY;
  let area = 0;
  let hits = 0;
  let falseHits = 0;
  const next = (scores: Float64Array, taken: number): number =>
    scores[scores.length - 1 - taken] ?? Number.NEGATIVE_INFINITY;
  while (hits < own.length || falseHits < others.length) {
    const [hitsBefore, falseBefore] = [hits, falseHits];
    const threshold = Math.max(next(own, hits), next(others, falseHits));
    while (hits < own.length && next(own, hits) >= threshold) hits++;
    while (falseHits < others.length && next(others, falseHits) >= threshold) falseHits++;
    area += ((falseHits - falseBefore) * (hits + hitsBefore)) / 2;
    // Deciding on the point before keeps both ends of a long slope.
    if (hits / own.length + falseHits / others.length - drawnAt < DRAWN_STEP) continue;
    const point = [falseBefore / others.length, hitsBefore / own.length];
    points.push(point.map((rate) => Math.round(rate * 1e4) / 1e4));
    drawnAt = point[0] + point[1];
  }
  return { auc: area / (own.length * others.length), points: [...points, [1, 1]] };
}

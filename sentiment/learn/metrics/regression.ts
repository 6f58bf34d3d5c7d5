import type { Regression, RegressionErrors } from '../../../core/wire/models.ts';
import { meanOf, type Outcomes, type Provenance } from './outcomes.ts';

const DRAWN_POINTS = 400;

function errorsOf(actual: Float64Array, predicted: Float64Array): RegressionErrors {
  const mean = meanOf(actual);
  const variance = meanOf(actual.map((value) => (value - mean) ** 2));
  const squared = meanOf(actual.map((value, row) => (value - predicted[row]) ** 2));
  return {
    rmse: Math.sqrt(squared),
    mae: meanOf(actual.map((value, row) => Math.abs(value - predicted[row]))),
    // R² is undefined for a constant target. This is scikit-learn's convention.
    r2: variance > 0 ? 1 - squared / variance : Number(squared === 0),
  };
}

export function scoreNumbers({ actual, predicted, scores }: Outcomes, { skipped, notes }: Provenance): Regression {
  const rows = actual.length;
  const drawn = Math.min(rows, DRAWN_POINTS);
  const points = Array.from({ length: drawn }, (_, index) => {
    const row = Math.floor((index * rows) / drawn);
    return [actual[row], Number(predicted[row].toPrecision(6))];
  });
  const baseline = errorsOf(actual, scores);
  return { kind: 'regression', rows, skipped, ...errorsOf(actual, predicted), baseline, points, notes: [...notes] };
}

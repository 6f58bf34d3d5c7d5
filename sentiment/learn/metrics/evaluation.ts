import type { Evaluation } from '../../../core/wire/models.ts';
import type { Target } from '../labels/target.ts';
import { scoreClasses } from './classification.ts';
import { meanOf, type Outcomes, type Provenance } from './outcomes.ts';
import { scoreNumbers } from './regression.ts';

export function scoreOutcomes(target: Target, outcomes: Outcomes, provenance: Provenance): Evaluation {
  return target.kind === 'number'
    ? scoreNumbers(outcomes, provenance)
    : scoreClasses(target.classes, outcomes, provenance);
}

/** The one figure that ranks models: the share of rows that are right, or the RMSE. */
export function headlineOf(target: Target, { actual, predicted }: Outcomes): number {
  if (target.kind === 'number') return Math.sqrt(meanOf(actual.map((value, row) => (value - predicted[row]) ** 2)));
  return actual.filter((value, row) => value === predicted[row]).length / actual.length;
}

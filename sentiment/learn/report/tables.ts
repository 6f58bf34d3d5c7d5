import type { Algorithm } from '../../../core/settings/training-options.ts';
import type { Classification, Comparison, Evaluation, Regression } from '../../../core/wire/models.ts';
import { meanOf } from '../metrics/outcomes.ts';
import { count, percent } from '../wording.ts';

/** The first row is the heading, and the first column names the rows. */
export type Table = string[][];

export const ALGORITHM_NAMES: Record<Algorithm, string> = {
  logistic: 'logistic regression',
  bayes: 'naive Bayes',
  svm: 'linear SVM',
  tree: 'decision tree',
};

export function amount(value: number): string {
  const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  return value.toLocaleString('en-US', digits);
}

export function area(auc: number | null): string {
  return auc?.toFixed(4) ?? 'n/a';
}

function measureOf({ agreement }: Classification): string {
  return agreement === undefined ? 'Accuracy' : 'Agreement';
}

export function scoredLine({ rows, skipped }: Evaluation): string {
  return `${count(rows)} scored, ${skipped.toLocaleString('en-US')} left out.`;
}

export function headlines(result: Classification): Array<[name: string, figure: string]> {
  return [
    [measureOf(result), percent(result.agreement ?? result.accuracy ?? 0)],
    ['Commonest label', percent(result.baseline)],
    ['Macro recall', percent(result.macroRecall)],
    ['Macro F1', percent(result.macroF1)],
    ['ROC AUC', area(result.auc)],
  ];
}

export function classTable({ classes }: Classification): Table {
  return [
    ['Class', 'Precision', 'Recall', 'F1', 'AUC', 'Rows'],
    ...classes.map(({ label, precision, recall, f1, auc, support }) => [
      label,
      ...[precision, recall, f1].map(percent),
      area(auc),
      amount(support),
    ]),
  ];
}

export function confusionTable({ classes, confusion }: Classification): Table {
  const labels = classes.map(({ label }) => label);
  return [['Label \\ predicted', ...labels], ...confusion.map((row, index) => [labels[index], ...row.map(amount)])];
}

function errorCells({ rmse, mae, r2 }: Regression['baseline']): string[] {
  return [amount(rmse), amount(mae), r2.toFixed(4).replace('-0.0000', '0.0000')];
}

export function errorTable(result: Regression): Table {
  return [
    ['', 'RMSE', 'MAE', 'R²'],
    ['Regression tree', ...errorCells(result)],
    ['Mean baseline', ...errorCells(result.baseline)],
  ];
}

export function candidateName({ algorithm, stem }: Comparison['results'][number]): string {
  return `${ALGORITHM_NAMES[algorithm]}${stem ? ', stemmed' : ''}`;
}

function deviation(values: number[]): number {
  const mean = meanOf(values);
  return Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)));
}

export function comparisonTable({ results }: Comparison): Table {
  const rows = results.map(({ algorithm, stem, foldScores, evaluation }) => [
    algorithm,
    stem ? 'yes' : 'no',
    ...(evaluation.kind === 'regression'
      ? errorCells(evaluation).toSpliced(1, 0, amount(deviation(foldScores)))
      : [
          percent(meanOf(foldScores)),
          percent(deviation(foldScores)),
          percent(evaluation.macroRecall),
          percent(evaluation.macroF1),
          area(evaluation.auc),
        ]),
  ]);
  const best = results[0].evaluation;
  if (best.kind === 'classification') {
    return [['Algorithm', 'Stemming', measureOf(best), 'Fold SD', 'Macro recall', 'Macro F1', 'AUC'], ...rows];
  }
  const baseline = ['mean baseline', '', ...errorCells(best.baseline).toSpliced(1, 0, '')];
  return [['Algorithm', 'Stemming', 'RMSE', 'Fold SD', 'MAE', 'R²'], ...rows, baseline];
}

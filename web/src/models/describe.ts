import type { Algorithm, Evaluation } from '../../../core/wire/models.ts';
import { formatNumber, formatPercent } from '../format.ts';

export const ALGORITHM_NAMES: Record<Algorithm, string> = {
  logistic: 'Logistic regression',
  bayes: 'Naive Bayes',
  svm: 'Linear SVM',
  tree: 'Decision tree',
};

export type Figure = [name: string, value: string];

/** The headline figure comes first. Labels that a model made can only be agreed with, not got right. */
export function figuresOf(evaluation: Evaluation): Figure[] {
  if (evaluation.kind === 'regression') {
    return [
      ['RMSE', formatNumber(evaluation.rmse)],
      ['MAE', formatNumber(evaluation.mae)],
      ['R²', formatNumber(evaluation.r2)],
      ['Baseline RMSE', formatNumber(evaluation.baseline.rmse)],
    ];
  }
  const { accuracy, agreement } = evaluation;
  return [
    agreement === undefined ? ['Accuracy', formatPercent(accuracy ?? null)] : ['Agreement', formatPercent(agreement)],
    ['Macro recall', formatPercent(evaluation.macroRecall)],
    ['Macro F1', formatPercent(evaluation.macroF1)],
    ['AUC', formatNumber(evaluation.auc)],
    ['Baseline', formatPercent(evaluation.baseline)],
  ];
}

import { type LabelKind, TRAIN_DEFAULTS } from '../core/settings/training-options.ts';
import { readDataset } from '../sentiment/learn/dataset.ts';
import { type Experiment, type ExperimentOptions, runExperiment } from '../sentiment/learn/experiment.ts';
import { loadPredictor } from '../sentiment/learn/predictor.ts';
import { type Progress, spanOf } from '../sentiment/learn/progress.ts';
import { labelledExamples, type RowBatch, watched } from './rows.ts';

export interface TrainRequest extends Partial<ExperimentOptions> {
  labelKind?: LabelKind;
  featureColumns?: string[];
  /** The name or path of the model that makes the labels. */
  labelWith?: string;
}

/** Training from rows to results, for the command line and the service alike. */
export async function trainOnRows(
  read: (needs: { keepCells: boolean }) => AsyncIterable<RowBatch>,
  request: TrainRequest,
  progress: Progress,
): Promise<Experiment & { notes: string[] }> {
  const { labelKind, labelWith, featureColumns = [], ...options } = { ...TRAIN_DEFAULTS, ...request };
  const labeller =
    labelWith === undefined ? undefined : await loadPredictor(labelWith, { progress: spanOf(progress, 0, 0) });
  const reading = options.compare || options.folds ? 0.03 : 0.15;
  const batches = watched(read({ keepCells: featureColumns.length > 0 }), 'Reading', spanOf(progress, 0, reading));
  const data = await readDataset(labelledExamples(batches, { featureColumns, labeller }), {
    featureColumns,
    stem: options.stem || Boolean(options.compare),
    labelKind: labelKind ?? labeller?.target.kind,
    labelledBy: labeller?.name,
  });
  return { ...runExperiment(data, options, spanOf(progress, reading, 1)), notes: data.notes };
}

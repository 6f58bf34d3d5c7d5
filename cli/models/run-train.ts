import { basename } from 'node:path';
import { encodeModel } from '../../sentiment/learn/model-file.ts';
import { ALGORITHM_NAMES } from '../../sentiment/learn/report/tables.ts';
import { WITHOUT_TIMES } from '../../training/rows.ts';
import { type TrainRequest, trainOnRows } from '../../training/train-on-rows.ts';
import { invalidSetting } from '../option-values.ts';
import { type ReaderFlags, readFiles } from '../reader-options.ts';
import { checkOutputs, printResult, type ReportFlags, writeOutput } from './output.ts';
import { withProgressBar } from './progress-bar.ts';

export interface TrainFlags extends ReaderFlags, ReportFlags, TrainRequest {
  out?: string;
}

export async function runTrain(files: string[], flags: TrainFlags): Promise<void> {
  const { out, folds, compare } = flags;
  if (!out && !folds && !compare) {
    throw invalidSetting('Say where to save the model with --out, or use --folds or --compare.');
  }
  if (flags.split === 1 && (flags.json || flags.report)) {
    throw invalidSetting('--split 1 holds out no rows, so there are no results to report.');
  }
  checkOutputs([out, flags.report, flags.rejects], [...files, flags.labelWith]);

  const request = { ...flags, keepModel: Boolean(out) };
  const { model, result, notes } = await withProgressBar((progress) =>
    trainOnRows((needs) => readFiles(files, { ...WITHOUT_TIMES, ...flags }, needs), request, progress),
  );
  if (out && model) {
    await writeOutput(out, encodeModel(model));
    console.error(`Saved the ${ALGORITHM_NAMES[model.algorithm]} model as ${out}.`);
  }
  if (result) return printResult(`Training on ${files.map((file) => basename(file)).join(', ')}`, result, flags);
  console.error([...notes, 'No rows were held out, so the model has not been tested.'].join('\n'));
  if (flags.json) console.log('null');
}

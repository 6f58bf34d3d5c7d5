import { basename } from 'node:path';
import { evaluate } from '../../sentiment/learn/evaluate.ts';
import { loadPredictor, type Predictor } from '../../sentiment/learn/predictor.ts';
import { labelledExamples, WITHOUT_TIMES } from '../../training/rows.ts';
import { type ReaderFlags, readFiles } from '../reader-options.ts';
import { checkOutputs, printResult, type ReportFlags } from './output.ts';
import { withDownloadBar } from './progress-bar.ts';

export async function runEvaluate(
  files: string[],
  flags: ReaderFlags & ReportFlags & { model?: string },
): Promise<void> {
  checkOutputs([flags.report, flags.rejects], [...files, flags.model, flags.labelWith]);
  const load = (name?: string): Promise<Predictor> => withDownloadBar((options) => loadPredictor(name, options));
  const predictor = await load(flags.model);
  const labeller = flags.labelWith === undefined ? undefined : await load(flags.labelWith);
  const { name, target, featureColumns } = predictor;
  // Left to itself the reader would choose a sentiment column, whatever the model predicts.
  const preferredLabelColumn = flags.labelColumn || target.kind === 'sentiment' ? undefined : target.column;

  const batches = readFiles(
    files,
    { ...WITHOUT_TIMES, ...flags },
    { keepCells: featureColumns.length > 0 || Boolean(preferredLabelColumn) },
  );
  const examples = labelledExamples(batches, { featureColumns, labeller, preferredLabelColumn });
  const result = await evaluate(predictor, examples, labeller?.name);
  await printResult(`${name} on ${files.map((file) => basename(file)).join(', ')}`, result, flags);
}

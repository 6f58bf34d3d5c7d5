import { once } from 'node:events';
import { loadPredictor } from '../../sentiment/learn/predictor.ts';
import { predictionCsv, WITHOUT_TIMES } from '../../training/rows.ts';
import { type ReaderFlags, readFiles } from '../reader-options.ts';
import { checkOutputs, writeOutput } from './output.ts';
import { withDownloadBar } from './progress-bar.ts';

export async function runPredict(file: string, flags: ReaderFlags & { model?: string; out?: string }): Promise<void> {
  checkOutputs([flags.out, flags.rejects], [file, flags.model]);
  const csv = predictionCsv(
    await withDownloadBar((options) => loadPredictor(flags.model, options)),
    readFiles([file], { ...WITHOUT_TIMES, ...flags }, { keepCells: true }),
  );
  if (flags.out) return writeOutput(flags.out, csv);
  for await (const lines of csv) {
    if (!process.stdout.write(lines)) await once(process.stdout, 'drain');
  }
}

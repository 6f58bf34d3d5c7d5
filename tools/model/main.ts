import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { isWholeNumber } from '../../cli/option-values.ts';
import { messageOf } from '../../core/base/errors.ts';
import { packageUrl } from '../../core/base/package-path.ts';
import { type Scorer, SENTIMENTS } from '../../core/ports/scorer.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { AfinnScorer } from '../../sentiment/afinn-scorer.ts';
import { DefaultScorer } from '../../sentiment/default/default-scorer.ts';
import { DEFAULT_MODEL_PATH, decodeModel, encodeModel } from '../../sentiment/default/model-file.ts';
import { KERNEL_PATH } from '../../sentiment/default/network.ts';
import { assembleNetwork } from './assemble.ts';
import {
  type LabelledText,
  readAirline,
  readKaggle,
  readSelfDriving,
  readSemEval,
  readSentiment140,
} from './corpora.ts';
import { trainModel } from './recipe.ts';
import { readResources } from './resources.ts';

interface Options {
  out: string;
  seed: string;
  holdOut?: boolean;
}

function describeRecall(scorer: Scorer, texts: LabelledText[]): string {
  const recalls = SENTIMENTS.map((label) => {
    const ofLabel = texts.filter((text) => text.label === label);
    return (100 * ofLabel.filter(({ text }) => scorer.score(tokenize(text)).label === label).length) / ofLabel.length;
  });
  const macro = recalls.reduce((sum, recall) => sum + recall) / recalls.length;
  return `${scorer.name} ${macro.toFixed(1)} (${recalls.map((recall) => recall.toFixed(1)).join(', ')})`;
}

async function rebuild(dataDir: string, { out, seed, holdOut }: Options): Promise<void> {
  if (!isWholeNumber(seed)) throw new Error('--seed must be a whole number');
  const report = (stage: string): void => console.error(`${process.uptime().toFixed(0).padStart(4)} s  ${stage}`);
  report('Reading');
  const files = [...readSemEval(dataDir)];
  const semEval = (names: RegExp): LabelledText[] => files.flatMap(([name, texts]) => (names.test(name) ? texts : []));
  const heldOut = new Map([
    ['self-driving.csv', readSelfDriving(dataDir)],
    ['airline.csv', readAirline(dataDir)],
  ]);
  const groups = [semEval(/^201[345]/), semEval(/^2016(train|dev)/)];
  if (holdOut) heldOut.set('SemEval 2016 test', semEval(/^2016test/));
  else groups.push(semEval(/^2016test/));

  const data = {
    semEval: groups,
    sentiment140: readSentiment140(dataDir),
    kaggle: readKaggle(dataDir),
    resources: readResources(),
  };
  const file = encodeModel(await trainModel(data, { seed: Number(seed), effort: 1, report }));
  writeFileSync(packageUrl(KERNEL_PATH), await assembleNetwork());
  mkdirSync(dirname(out), { recursive: true });
  writeFileSync(out, file);
  report(`Wrote ${out}, ${(file.length / 1e6).toFixed(1)} MB`);

  console.log(`Macro recall (${SENTIMENTS.join(', ')}) on texts that were not trained on:`);
  const scorers = [new DefaultScorer(decodeModel(file)), new AfinnScorer()];
  for (const [name, texts] of heldOut) {
    console.log(`${name}, ${texts.length} texts: ${scorers.map((scorer) => describeRecall(scorer, texts)).join('; ')}`);
  }
}

await new Command('npm run model --')
  .description('rebuild the default sentiment model')
  .argument('<data-dir>', 'the folder that docs/model.md describes')
  .option('--out <file>', 'where to write the model', fileURLToPath(packageUrl(DEFAULT_MODEL_PATH)))
  .option('--seed <number>', 'the same seed gives the same file', '1')
  .option('--hold-out', 'keep the SemEval 2016 test set out of training, and measure on it')
  .action(rebuild)
  .parseAsync()
  .catch((error: unknown) => {
    console.error(`The model was not rebuilt: ${messageOf(error)}`);
    process.exitCode = 1;
  });

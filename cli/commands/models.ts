import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  ALGORITHMS,
  DEFAULT_FOLDS,
  LABEL_KINDS,
  TRAIN_DEFAULTS,
  TRAINING_RANGES,
} from '../../core/settings/training-options.ts';
import { modelOption } from '../model-option.ts';
import { wholeNumber } from '../option-values.ts';
import { addReaderOptions } from '../reader-options.ts';

function inRange(name: keyof typeof TRAINING_RANGES): (text: string) => number {
  const [least, most] = TRAINING_RANGES[name];
  return wholeNumber(least, most);
}

/** `0.8`, `80`, `80%` or `80/20`. */
function parseSplit(text: string): number {
  const [, first, sign, second] = /^(\d*\.?\d+)(%|[/:](\d*\.?\d+))?$/.exec(text) ?? [];
  const whole = second ? Number(first) + Number(second) : sign || Number(first) > 1 ? 100 : 1;
  const share = Number(first) / whole;
  if (share > 0 && share <= 1) return share;
  throw new InvalidArgumentError('Give the share to train on, such as 0.8 or 80/20.');
}

function addColumns(text: string, earlier: string[] = []): string[] {
  const names = text.split(',').map((name) => name.trim());
  return [...new Set([...earlier, ...names])].filter(Boolean);
}

function addReportOptions(command: Command): Command {
  return command
    .option('--label-with <model>', "label the rows with this model, not the file's labels, and report agreement")
    .option('--json', 'print the results as JSON')
    .option('--report <file>', 'also write the results, with plots, as an HTML page');
}

function addTrainCommand(program: Command): void {
  const { ngrams, maxFeatures, split, seed, tfidf } = TRAIN_DEFAULTS;
  const command = program
    .command('train')
    .description('train a model on labelled files, and test it on rows that it has not seen')
    .argument('<files...>', 'files of posts, or - for standard input')
    .option('--out <file>', 'where to save the model; optional with --folds or --compare')
    .addOption(new Option('--algorithm <name>', 'logistic by default, and tree for a number').choices(ALGORITHMS))
    .addOption(
      new Option('--label-kind <kind>', 'what the labels are; found from them by default').choices(LABEL_KINDS),
    )
    .option('--feature-columns <names>', 'numeric or category columns to use beside the text, with commas', addColumns)
    .option('--stem', 'reduce English words to their Snowball stems')
    .option('--stop-words', 'drop common English words, but not negations')
    .option('--ngrams <n>', 'the longest run of words that is a feature', inRange('ngrams'), ngrams)
    .option('--tfidf', 'weigh words by TF-IDF', tfidf)
    .option('--no-tfidf', 'use plain counts')
    .option('--max-features <n>', 'keep this many of the commonest n-grams', inRange('maxFeatures'), maxFeatures)
    .option('--max-depth <n>', "a tree's depth (default: 50, and 8 for a number)", inRange('maxDepth'))
    .addOption(
      new Option('--split <share>', 'the share of rows to train on; 1 holds none out')
        .argParser(parseSplit)
        .default(split)
        .conflicts(['folds', 'compare']),
    )
    .option('--seed <n>', 'decides the split and the order of training', inRange('seed'), seed)
    .option('--folds <k>', 'cross-validate; --out then saves a model of all rows', inRange('folds'))
    .addOption(
      new Option(
        '--compare',
        `cross-validate all algorithms with and without stemming, in ${DEFAULT_FOLDS} folds by default; --out saves the best`,
      ).conflicts(['algorithm', 'stem']),
    );
  addReaderOptions(addReportOptions(command)).action(async (files, flags) =>
    (await import('../models/run-train.ts')).runTrain(files, flags),
  );
}

export function addModelCommands(program: Command): void {
  addTrainCommand(program);

  const evaluate = program
    .command('evaluate')
    .description('measure a model on labelled files')
    .argument('<files...>', 'files of posts, or - for standard input');
  addReaderOptions(addReportOptions(evaluate.addOption(modelOption()))).action(async (files, flags) =>
    (await import('../models/run-evaluate.ts')).runEvaluate(files, flags),
  );

  const predict = program
    .command('predict')
    .description("print a file's rows as CSV, each with a model's prediction")
    .argument('<file>', 'a file of posts, or - for standard input')
    .option('--out <file>', 'write to this file, not to standard output');
  addReaderOptions(predict.addOption(modelOption())).action(async (file, flags) =>
    (await import('../models/run-predict.ts')).runPredict(file, flags),
  );
}

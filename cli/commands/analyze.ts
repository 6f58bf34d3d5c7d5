import { type Command, Option } from 'commander';
import { STEPS } from '../../core/windows/steps.ts';
import type { AnalyzeFlags } from '../analyze/run-analyze.ts';
import { correctionsOption, modelOption } from '../model-option.ts';
import { addReaderOptions } from '../reader-options.ts';

export function addAnalyzeCommand(program: Command): void {
  const command = program
    .command('analyze')
    .description('count and score files into windows, without a server')
    .argument('<file...>', 'files of posts; - is standard input')
    .option('--tag <query>', 'a query to count; repeat for more (default: *)', (query, earlier: string[] = []) => [
      ...earlier,
      query,
    ])
    .option('--ignore-accents', 'let cafe and café match each other in every tag')
    .option('--toward', "score each post's attitude to the words that a tag matched, instead of the whole post")
    .addOption(new Option('--step <step>', 'the length of a window').choices(STEPS).default('5s'))
    .addOption(
      new Option('--format <format>', 'how to print the windows').choices(['table', 'jsonl', 'csv']).default('table'),
    )
    .addOption(modelOption())
    .addOption(correctionsOption());
  addReaderOptions(command).action(async (files: string[], flags: AnalyzeFlags) => {
    const { runAnalyze } = await import('../analyze/run-analyze.ts');
    await runAnalyze(files, flags);
  });
}

import { type Command, Option } from 'commander';
import { correctionsOption, modelOption } from '../model-option.ts';
import { wholeNumber } from '../option-values.ts';
import { addReaderOptions } from '../reader-options.ts';
import type { StoriesFlags } from '../stories/run-stories.ts';

export function addStoriesCommand(program: Command): void {
  const command = program
    .command('stories')
    .description('group the posts of files into stories, without a server')
    .argument('<file...>', 'files of posts; - is standard input')
    .option('--tag <query>', 'only the posts that match this query')
    .option('--ignore-accents', 'let cafe and café match each other in the tag')
    .addOption(new Option('--format <format>', 'how to print the stories').choices(['table', 'jsonl']).default('table'))
    .option(
      '--limit <count>',
      'the most stories to print (default: 20 in a table, else all)',
      wholeNumber(1, 1_000_000),
    )
    .option('--assignments', 'print {id, story} for every post instead; story is null for none')
    .addOption(modelOption())
    .addOption(correctionsOption());
  addReaderOptions(command).action(async (files: string[], flags: StoriesFlags) => {
    const { runStories } = await import('../stories/run-stories.ts');
    await runStories(files, flags);
  });
}

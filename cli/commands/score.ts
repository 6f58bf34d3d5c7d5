import { type Command, InvalidArgumentError, Option } from 'commander';
import { correctionsOption, modelOption } from '../model-option.ts';

function languageCode(text: string): string {
  if (/^[a-z]{2,20}(?:[-_][a-z\d]{1,8})*$/i.test(text)) return text;
  throw new InvalidArgumentError('Give one language code, such as es or pt-BR.');
}

export function addScoreCommand(program: Command): void {
  program
    .command('score')
    .description('print the sentiment of a text, or of each line of standard input')
    .argument('[text]', 'the text; without it, or with -, standard input is read')
    .addOption(modelOption())
    .addOption(correctionsOption())
    .option('--lang <code>', 'the language of the texts; by default it is detected', languageCode)
    .option('--toward <term>', 'score the attitude to this name, where a text has it, instead of the whole text')
    .addOption(
      new Option('--input <format>', 'what a line holds; jsonl is {"text": ..., "lang": ..., "toward": ...}')
        .choices(['text', 'jsonl'])
        .default('text'),
    )
    .option('--explain', 'add the words that pushed the score, and how far')
    .action(async (text, flags) => (await import('../score/run-score.ts')).runScore(text, flags));
}

import { once } from 'node:events';
import type { Command } from 'commander';
import { correctionsOption, modelOption } from '../model-option.ts';

interface ScoreOptions {
  model?: string;
  corrections?: string;
  explain?: boolean;
}

/** Yields the lines that each read completes. Only a line feed ends one, as for `wc -l`; a long one is cut. */
async function* lineBatches(input: AsyncIterable<Uint8Array>, maxLength: number): AsyncGenerator<string[]> {
  const decoder = new TextDecoder();
  const trim = (line: string): string => line.slice(0, maxLength).replace(/\r$/, '');
  let unfinished = '';
  for await (const chunk of input) {
    const lines = (unfinished + decoder.decode(chunk, { stream: true })).split('\n');
    unfinished = (lines.pop() as string).slice(0, maxLength);
    yield lines.map(trim);
  }
  unfinished += decoder.decode();
  if (unfinished !== '') yield [trim(unfinished)];
}

async function score(text: string | undefined, options: ScoreOptions): Promise<void> {
  const { LIMITS } = await import('../../core/base/limits.ts');
  const { hasNothingToScore } = await import('../../core/text/nothing-to-score.ts');
  const { tokenize } = await import('../../core/text/tokenize.ts');
  const { explainText } = await import('../../sentiment/explain-text.ts');
  const { scorerOf } = await import('../scorer-of.ts');
  const { UNSCORED } = await import('../../sentiment/verdict.ts');
  const scorer = await scorerOf(options);
  const tokens = tokenize('');
  function toLine(line: string): string {
    if (options.explain) return `${JSON.stringify(explainText(scorer, line))}\n`;
    const verdict = hasNothingToScore(line) ? UNSCORED : scorer.score(tokenize(line, tokens));
    return `{"score":${verdict.score},"label":"${verdict.label}"}\n`;
  }

  const readsInput = text === undefined || text === '-';
  if (readsInput && process.stdin.isTTY) console.error('Type one text a line. Ctrl+D ends.');
  for await (const lines of readsInput ? lineBatches(process.stdin, LIMITS.postTextLength) : [[text]]) {
    if (!process.stdout.write(lines.map(toLine).join(''))) await once(process.stdout, 'drain');
  }
}

export function addScoreCommand(program: Command): void {
  program
    .command('score')
    .description('print the sentiment of a text, or of each line of standard input')
    .argument('[text]', 'the text; without it, or with -, standard input is read')
    .addOption(modelOption())
    .addOption(correctionsOption())
    .option('--explain', 'add the words that pushed the score, and how far')
    .action(score);
}

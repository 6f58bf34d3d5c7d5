import { type Command, InvalidArgumentError, Option } from 'commander';
import { isStreamName, STREAM_NAME_RULE } from '../../core/streams/stream.ts';
import { addReaderOptions } from '../reader-options.ts';

function positive(text: string, rule = 'It must be a number above 0.'): number {
  const number = Number(text);
  if (number > 0 && Number.isFinite(number)) return number;
  throw new InvalidArgumentError(rule);
}

function streamName(text: string): string {
  if (isStreamName(text)) return text;
  throw new InvalidArgumentError(`The rule: ${STREAM_NAME_RULE}.`);
}

export function addReplayCommand(program: Command): void {
  const command = program
    .command('replay')
    .description('stream files into a running service; by default in about two minutes')
    .argument('<file...>', 'any file that `read` takes; - is standard input')
    .addOption(new Option('--url <url>', 'the service').env('TAGPULSE_URL').default('http://127.0.0.1:3000'))
    .addOption(new Option('--token <token>', "the service's token, if it has one").env('TAGPULSE_TOKEN'))
    .option('--stream <name>', 'the stream to fill (default: named after the first file)', streamName)
    .option('--tag <query>', 'track this query too; may be repeated', (query, earlier: string[] = []) => [
      ...earlier,
      query,
    ])
    .option('--toward', "score each post's attitude to the words that a --tag matched, instead of the whole post")
    .addOption(
      new Option('--speed <factor>', 'play the original times this much faster, or "max" for flat out')
        .argParser((text) => (text === 'max' ? text : positive(text, 'It must be a number above 0, or "max".')))
        .conflicts('rate'),
    )
    .option('--rate <posts>', 'send this many posts a second, each dated now', (text) => positive(text))
    .option('--send-alerts', "send this replay's alerts to the webhooks");
  addReaderOptions(command).action(async (paths, flags) => {
    const { runReplay } = await import('../replay/run-replay.ts');
    await runReplay(paths, flags);
  });
}

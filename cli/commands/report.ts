import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseDuration, parseIsoTime, SECOND } from '../../core/base/time.ts';
import { EARLIEST_TIME, LATEST_TIME } from '../../core/posts/post.ts';
import { correctionsOption, modelOption } from '../model-option.ts';
import { addReaderOptions } from '../reader-options.ts';
import type { ReportFlags } from '../report/run-report.ts';

function time(text: string): number {
  const parsed = parseIsoTime(text);
  if (parsed !== undefined && parsed >= EARLIEST_TIME && parsed <= LATEST_TIME) return parsed;
  throw new InvalidArgumentError('It must be ISO 8601, such as 2024-05-01 or 2024-05-01T12:00+02:00.');
}

function length(text: string): number {
  const parsed = Math.round(parseDuration(text));
  if (parsed >= SECOND && Number.isFinite(parsed)) return parsed;
  throw new InvalidArgumentError('It must be a second or more, such as 12h or 7d.');
}

export function addReportCommand(program: Command): void {
  const command = program
    .command('report')
    .description('write a report on files as one HTML file, without a server')
    .argument('<file...>', 'files of posts; - is standard input')
    .requiredOption('--out <file>', 'the HTML file to write')
    .option(
      '--tag <query>',
      'a query to report on; repeat for more (default: all posts)',
      (query, earlier: string[] = []) => [...earlier, query],
    )
    .option('--ignore-accents', 'let cafe and café match each other in every tag')
    .option('--toward', "score each post's attitude to the words that a tag matched, instead of the whole post")
    .option('--from <time>', 'the start of the period, in UTC unless it names a zone (default: the first post)', time)
    .option('--to <time>', 'its end, excluded (default: the last post)', time)
    .addOption(
      new Option('--last <duration>', 'its length instead of its start, such as 7d')
        .argParser(length)
        .conflicts('from'),
    )
    .addOption(modelOption())
    .addOption(correctionsOption());
  addReaderOptions(command).action(async (files: string[], flags: ReportFlags) => {
    const { runReport } = await import('../report/run-report.ts');
    await runReport(files, flags);
  });
}

import { open, stat } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import { messageOf, TagpulseError } from '../core/base/errors.ts';
import { csvLine } from '../core/csv/csv-line.ts';
import type { Mapping, ReadOptions, Tally } from '../core/wire/replays.ts';
import type { PostBatch, ReaderOptions, Reject } from '../producer/files/read-posts.ts';
import { invalidSetting } from './option-values.ts';

export interface ReaderFlags extends ReadOptions {
  rejects?: string;
}

export interface FileBatch extends PostBatch {
  /** Of all the files so far. */
  tally: Tally;
  /** How much of all the files has been read, from 0 to 1. */
  fraction: number;
}

const REJECTS_SHOWN = 10;

export function addReaderOptions(command: Command): Command {
  return command
    .option(
      '--text-column <column>',
      'the column with the text, by name or by number from 1; several, as A,B or repeated, are joined',
      (column: string, earlier?: string) => (earlier === undefined ? column : `${earlier},${column}`),
    )
    .option('--time-column <column>', 'the column with the time, two as "date+time", or "none"')
    .option('--id-column <column>', 'the column with the post\'s id, or "none"')
    .option('--label-column <column>', 'the column with a label, or "none"')
    .option('--timezone <zone>', 'the zone of times that name none, such as Europe/Berlin (default: UTC)')
    .addOption(new Option('--date-order <order>', 'how to read 01/02/2024').choices(['dmy', 'mdy', 'ymd']))
    .option('--encoding <name>', 'such as windows-1251 (default: by content)')
    .option('--rejects <file>', 'save the rows that cannot be read, with line and reason, as CSV');
}

/** Names and values from a file must not be able to send commands to the terminal. */
function tell(message: string): void {
  console.error(message.replace(/\p{Cc}/gu, ' '));
}

function describeMapping({ format, encoding, fields, dateOrder }: Mapping): string {
  const columns = Object.entries(fields).map(([field, column]) => `${field} = ${column}`);
  const notes = [
    fields.id ? '' : 'ids are generated',
    fields.time ? '' : 'no times',
    dateOrder && `dates are ${dateOrder}`,
  ];
  return [`${format}, ${encoding}`, columns.join(', '), ...notes].filter(Boolean).join('; ');
}

function describeTally({ rows, accepted, duplicates, rejected, skipped }: Tally): string {
  const others = skipped > 0 ? ` (and ${skipped} events that are not posts)` : '';
  return `${rows} rows read = ${accepted} accepted + ${duplicates} duplicates + ${rejected} rejected${others}`;
}

interface RejectsFile {
  add(name: string, rejects: Reject[]): Promise<void>;
  close(): Promise<void>;
}

/** Under any name or link, and also where the shell has opened the file as standard input. */
export async function refuseToOverwrite(flag: string, path: string, inputs: readonly string[]): Promise<void> {
  const paths = [path, ...inputs.map((input) => (input === '-' ? '/dev/stdin' : input))];
  const [target, ...sources] = await Promise.all(paths.map((each) => stat(each).catch(() => undefined)));
  if (target?.isFile() && sources.some((source) => source?.ino === target.ino && source.dev === target.dev)) {
    throw invalidSetting(`${flag} would overwrite the input ${path}`);
  }
}

async function openRejects(path: string, inputs: readonly string[]): Promise<RejectsFile> {
  await refuseToOverwrite('--rejects', path, inputs);
  const file = await open(path, 'w').catch((error) => {
    throw new TagpulseError('invalid_file', `Cannot write the rejects to ${path}: ${messageOf(error)}`, {
      cause: error,
    });
  });
  await file.appendFile(csvLine(['file', 'line', 'reason', 'row']));
  return {
    add: (name, rejects) =>
      file.appendFile(rejects.map(({ line, reason, raw }) => csvLine([name, line, reason, raw])).join('')),
    close: () => file.close(),
  };
}

/** Reads the files in turn, and tells the user on standard error what it understood and what it left out. */
export async function* readFiles(
  paths: readonly string[],
  flags: ReaderFlags,
  extras: Pick<ReaderOptions, 'keepCells' | 'skipDuplicates'> = {},
): AsyncGenerator<FileBatch> {
  const { PostReader } = await import('../producer/files/read-posts.ts');
  const { checkReadable, openInput } = await import('../producer/files/input.ts');
  const reader = new PostReader({ ...flags, ...extras });
  const { tally } = reader;
  // A mistyped last name should not come to light only after the first files have been played.
  for (const path of paths) await checkReadable(path);
  const rejectsFile = flags.rejects === undefined ? undefined : await openRejects(flags.rejects, paths);
  let shown = 0;
  try {
    for (const [index, path] of paths.entries()) {
      const input = await openInput(path);
      let isFirst = true;
      for await (const batch of reader.read(input)) {
        if (isFirst) tell(`${input.name}: ${describeMapping(batch.mapping)}`);
        for (const warning of batch.warnings) tell(`${input.name}: warning: ${warning}`);
        for (const { line, reason } of batch.rejects.slice(0, REJECTS_SHOWN - shown)) {
          tell(`${input.name}: line ${line} rejected: ${reason}`);
          shown++;
        }
        if (batch.rejects.length > 0) await rejectsFile?.add(input.name, batch.rejects);
        yield { ...batch, tally, fraction: (index + (isFirst ? 0 : input.fraction)) / paths.length };
        isFirst = false;
      }
    }
  } finally {
    await rejectsFile?.close();
  }
  if (tally.rejected > shown) {
    tell(
      `${tally.rejected - shown} more rows were rejected. ${flags.rejects ? `All are in ${flags.rejects}.` : 'Save them all with --rejects FILE.'}`,
    );
  }
  tell(describeTally(tally));
  if (tally.rows > 0 && tally.rejected === tally.rows) throw new TagpulseError('invalid_file', 'No row could be read.');
}

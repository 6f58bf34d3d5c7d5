import { Option } from 'commander';
import { messageOf } from '../../core/base/errors.ts';
import { parseDuration } from '../../core/base/time.ts';
import { DEFAULT_WINDOW_RETENTION, parseWindowRetention } from '../../core/streams/retention.ts';
import type { HistorySettings } from '../../service/settings.ts';
import { invalidSetting, wholeNumber } from '../option-values.ts';

export interface HistoryFlags {
  archive: HistorySettings['archive'];
  eraseWithin: string;
  retainArchive: string;
  retainWindows: string;
  retainXText: string;
  sqlTimeout: string;
  sqlMemory: number;
  sqlRows: number;
}

export const historyOptions: Option[] = [
  new Option('--archive <posts>', 'keep all posts in the archive, or only those that match a tag')
    .choices(['all', 'matched'])
    .default('all'),
  new Option('--erase-within <duration>', "the longest that deleted posts stay in the archive's files").default('24h'),
  new Option('--retain-archive <duration>', 'how long posts stay in the archive, or forever').default('30d'),
  new Option('--retain-windows <durations>', 'how long windows stay: one duration, or some for single steps').default(
    DEFAULT_WINDOW_RETENTION,
  ),
  new Option('--retain-x-text <duration>', 'how long the text of posts from X stays').default('20h'),
  new Option('--sql-timeout <duration>', 'the longest that an SQL query may run').default('10s'),
  new Option('--sql-memory <megabytes>', 'the most memory that an SQL query may use')
    .default(512)
    .argParser(wholeNumber(32, 999_999_999)),
  new Option('--sql-rows <count>', 'the most rows that an SQL query may give')
    .default(100_000)
    .argParser(wholeNumber(1, 999_999_999)),
];

function read<Value>(flag: string, parse: () => Value): Value {
  try {
    return parse();
  } catch (error) {
    throw invalidSetting(`${flag}: ${messageOf(error)}`, error);
  }
}

function durationBetween(least: string, most: string, text: string): number {
  const duration = parseDuration(text);
  if (duration >= parseDuration(least) && duration <= parseDuration(most)) return duration;
  throw new Error(`give a time from ${least} to ${most}`);
}

export function toHistorySettings(flags: HistoryFlags): HistorySettings {
  return {
    archive: flags.archive,
    eraseWithinMs: read('--erase-within', () => durationBetween('1s', '30d', flags.eraseWithin)),
    retention: {
      windows: read('--retain-windows', () => parseWindowRetention(flags.retainWindows)),
      archive: read('--retain-archive', () => parseDuration(flags.retainArchive)),
      xText: read('--retain-x-text', () => parseDuration(flags.retainXText)),
    },
    sqlLimits: {
      // A replaced file stays for two minutes, and no query may outlast its files.
      timeoutMs: read('--sql-timeout', () => durationBetween('1s', '2m', flags.sqlTimeout)),
      memoryMb: flags.sqlMemory,
      rows: flags.sqlRows,
    },
  };
}

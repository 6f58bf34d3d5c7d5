import { join } from 'node:path';
import { Option, type OptionValues } from 'commander';
import { invalidSetting, wholeNumber } from '../../cli/option-values.ts';
import { messageOf } from '../../core/base/errors.ts';
import { MINUTE, parseDuration, SECOND } from '../../core/base/time.ts';
import { DEFAULT_WINDOW_RETENTION, parseWindowRetention, type Retention } from '../../core/streams/retention.ts';
import type { SqlLimits } from '../../storage/archive/sql/protocol.ts';
import type { Feature } from './feature.ts';

function read<Value>(flag: string, parse: () => Value): Value {
  try {
    return parse();
  } catch (error) {
    throw invalidSetting(`${flag}: ${messageOf(error)}`);
  }
}

function timeLimit(text: string): number {
  const limit = parseDuration(text);
  // A replaced part stays on disk for two minutes, and no query may outlast its files.
  if (limit < SECOND || limit > 2 * MINUTE) throw new Error('give a time from 1s to 2m');
  return limit;
}

function readRetention(options: OptionValues): Retention {
  return {
    windows: read('--retain-windows', () => parseWindowRetention(options.retainWindows)),
    archive: read('--retain-archive', () => parseDuration(options.retainArchive)),
    xText: read('--retain-x-text', () => parseDuration(options.retainXText)),
  };
}

function readSqlLimits(options: OptionValues): SqlLimits {
  return {
    timeoutMs: read('--sql-timeout', () => timeLimit(options.sqlTimeout)),
    memoryMb: options.sqlMemory,
    rows: options.sqlRows,
  };
}

export const historyFeature: Feature = {
  options: [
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
  ],

  async start({ options, roles, dataDir, log, store, settings, logger, signal }) {
    const [retention, sqlLimits] = [readRetention(options), readSqlLimits(options)];
    const [{ openArchive }, { keepArchive }, { historyRoutes }] = await Promise.all([
      import('../../storage/archive/open-archive.ts'),
      import('../../stream-processor/history/archive-leader.ts'),
      import('../../api/routes/history/index.ts'),
    ]);
    const { writer, close, ...reading } = await openArchive({
      folder: join(dataDir, 'archive'),
      store,
      logger,
      sqlLimits,
    });
    const keeping = roles.has('processor') && keepArchive({ store, log, settings, writer, retention, logger, signal });
    return {
      routes: historyRoutes({ ...reading, store, settings, retention, signal }),
      async stop() {
        await keeping;
        await close();
      },
    };
  },
};

// The program that runs one user's query. It is a process of its own so that it can be killed at any point,
// and so that nothing a query does outlives it.
import { availableParallelism } from 'node:os';
import { json } from 'node:stream/consumers';
import type { DuckDBConnection } from '@duckdb/node-api';
import { messageOf, TagpulseError } from '../../../core/base/errors.ts';
import { literalList } from '../columns.ts';
import { brokeOff, openDuckDb } from '../engine.ts';
import { refuseNewerFiles } from '../format-check.ts';
import { requireOneSelect } from './guard.ts';
import { toJsonValue } from './json-value.ts';
import { ERROR_MARK, memoryError, RESULT_MARK, type SqlJob, timeoutError } from './protocol.ts';

const MB = 1024 * 1024;
const MAX_RESULT_MB = 32;
/** What Node, DuckDB's code and the result need beside the query's own memory. */
const OVERHEAD_MB = 256;
const MAX_MESSAGE_LENGTH = 2000;

async function openSandbox({ files, tables, limits }: SqlJob): Promise<DuckDBConnection> {
  const instance = await openDuckDb({
    threads: String(Math.min(4, availableParallelism())),
    memory_limit: `${limits.memoryMb}MiB`,
    temp_directory: '',
  });
  const connection = await instance.connect();
  await refuseNewerFiles(connection, files);
  for (const [name, select] of Object.entries(tables)) await connection.run(`CREATE VIEW ${name} AS ${select}`);
  await connection.run(`
    SET TimeZone = 'UTC';
    SET allowed_paths = ${literalList(files)};
    SET enable_external_access = false;
    SET lock_configuration = true`);
  return connection;
}

async function answer(job: SqlJob): Promise<string> {
  const connection = await openSandbox(job);
  setTimeout(() => finish(failure(timeoutError(job.limits), job)), job.limits.timeoutMs);
  await requireOneSelect(connection, job.sql);
  const result = await connection.stream(job.sql);
  const rows: string[] = [];
  let bytes = 0;
  for await (const batch of result.yieldConvertedRows(toJsonValue)) {
    for (const row of batch) {
      rows.push(JSON.stringify(row));
      bytes += Buffer.byteLength(rows[rows.length - 1]);
    }
    if (rows.length > job.limits.rows || bytes > MAX_RESULT_MB * MB) {
      const limit = rows.length > job.limits.rows ? `${job.limits.rows} rows` : `${MAX_RESULT_MB} MB`;
      throw new TagpulseError(
        'limit_reached',
        `The result is over the limit of ${limit}. Add a LIMIT, or use an export.`,
      );
    }
  }
  if (brokeOff(result)) {
    // Only a query that is not streamed says why it failed.
    await connection.run(job.sql);
    throw new TagpulseError('invalid_sql', 'The query failed part of the way through.');
  }
  const [columns, types] = [result.columnNames(), result.columnTypes().map(String)].map((list) => JSON.stringify(list));
  return `{"columns":${columns},"types":${types},"rows":[${rows.join(',')}]}`;
}

function failure(error: unknown, job: SqlJob): string {
  let known = error instanceof TagpulseError ? error : new TagpulseError('invalid_sql', messageOf(error));
  if (/^(?:.*: )?Out of Memory Error/.test(known.message)) known = memoryError(job.limits);
  return ERROR_MARK + JSON.stringify({ code: known.code, message: known.message.slice(0, MAX_MESSAGE_LENGTH) });
}

/** An ordinary exit would wait for a running query. */
function die(): void {
  process.kill(process.pid, 'SIGKILL');
}

const job = (await json(process.stdin)) as SqlJob;
const service = process.ppid;
let finished = false;

function finish(output: string): void {
  if (!finished) process.stdout.end(output, die);
  finished = true;
}

// DuckDB's own limit leaves out the strings and lists that an expression builds.
setInterval(() => {
  if (process.ppid !== service) die();
  if (process.memoryUsage.rss() > (job.limits.memoryMb + OVERHEAD_MB) * MB)
    finish(failure(memoryError(job.limits), job));
}, 20);

try {
  finish(RESULT_MARK + (await answer(job)));
} catch (error) {
  finish(failure(error, job));
}

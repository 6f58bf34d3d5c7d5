import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, getPriority, setPriority } from 'node:os';
import { fileURLToPath } from 'node:url';
import { Gate } from '../../../core/async/gate.ts';
import { type ErrorCode, TagpulseError } from '../../../core/base/errors.ts';
import { packageUrl } from '../../../core/base/package-path.ts';
import { MINUTE, SECOND } from '../../../core/base/time.ts';
import type { SqlRunner } from '../../../core/ports/archive.ts';
import { COLUMNS } from '../columns.ts';
import type { SegmentSource } from '../segment-source.ts';
import { EXAMPLES } from './examples.ts';
import { POST_TAGS, postTagsSql } from './post-tags.ts';
import { ERROR_MARK, RESULT_MARK, type SqlJob, type SqlLimits, timeoutError } from './protocol.ts';

const PROGRAM = fileURLToPath(packageUrl('dist/storage/archive/sql/query-process.js'));
const QUERIES_AT_ONCE = 2;
/** The process times its query itself, so that a slow start on a busy machine is not held against it. */
const START_UP_MS = 20 * SECOND;
/** The service gets three times a query's share of a busy core. With more, even a light query would time out. */
const NICENESS = 5;

function lowerPriority(pid: number): void {
  try {
    setPriority(pid, Math.min(getPriority() + NICENESS, constants.priority.PRIORITY_LOW));
  } catch {
    // The process has ended already, or the system forbids it. The limits hold either way.
  }
}

async function runInProcess(job: SqlJob, signal: AbortSignal): Promise<Buffer> {
  signal.throwIfAborted();
  // The service's environment holds tokens, so none of it is passed on.
  const child = spawn(process.execPath, [PROGRAM], { env: { TZ: 'UTC' }, stdio: ['pipe', 'pipe', 'ignore'] });
  if (child.pid !== undefined) lowerPriority(child.pid);
  const kill = (): boolean => child.kill('SIGKILL');
  const timer = setTimeout(kill, job.limits.timeoutMs + START_UP_MS);
  signal.addEventListener('abort', kill);
  const pieces: Buffer[] = [];
  child.stdout.on('data', (piece: Buffer) => pieces.push(piece));
  // A process that dies early closes its input, which its missing answer reports.
  child.stdin.on('error', () => {}).end(JSON.stringify(job));
  try {
    await once(child, 'close');
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', kill);
  }
  signal.throwIfAborted();
  if (child.killed) throw timeoutError(job.limits);
  return unpack(Buffer.concat(pieces));
}

/** A result is passed on unparsed, because parsing a large one would hold up the live charts. */
function unpack(output: Buffer): Buffer {
  const [mark, body] = [output.toString('latin1', 0, 1), output.subarray(1)];
  if (mark === RESULT_MARK && body.subarray(-2).toString() === ']}') return body;
  if (mark !== ERROR_MARK) {
    throw new TagpulseError('limit_reached', 'The query ended without an answer, most likely for lack of memory.');
  }
  const { code, message } = JSON.parse(body.toString()) as { code: ErrorCode; message: string };
  throw new TagpulseError(code, message);
}

export function sqlRunner(source: SegmentSource, limits: SqlLimits): SqlRunner {
  const gate = new Gate(QUERIES_AT_ONCE, 3 * MINUTE);
  return {
    schema: { table: 'posts', columns: COLUMNS, examples: EXAMPLES },
    run: (sql, select, signal) =>
      gate.run(signal, async () => {
        const slices = (await Promise.all((await select()).map((selection) => source.slices(selection)))).flat();
        slices.sort((a, b) => a.segment.createdAt - b.segment.createdAt);
        return source.reading(slices, signal, async (files) => {
          const tables: SqlJob['tables'] = { posts: await source.selectWithTags(slices, files) };
          // It carries every score toward a tag, which other queries should not pay for.
          if (sql.toLowerCase().includes(POST_TAGS)) tables[POST_TAGS] = await postTagsSql(source, slices, files);
          return runInProcess({ sql, files, tables, limits }, signal);
        });
      }),
  };
}

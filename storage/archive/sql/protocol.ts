import { TagpulseError } from '../../../core/base/errors.ts';
import { SECOND } from '../../../core/base/time.ts';

export interface SqlLimits {
  timeoutMs: number;
  memoryMb: number;
  rows: number;
}

/** The query process reads this from standard input. */
export interface SqlJob {
  sql: string;
  files: string[];
  /** By name, the query that each table stands for. */
  tables: Record<string, string>;
  limits: SqlLimits;
}

/** Standard output starts with one of these. Then comes the result, or an error's code and message, as JSON. */
export const RESULT_MARK = '+';
export const ERROR_MARK = '-';

export function timeoutError({ timeoutMs }: SqlLimits): TagpulseError {
  return new TagpulseError(
    'timeout',
    `The query ran past the time limit of ${timeoutMs / SECOND} s. Narrow it, or raise --sql-timeout.`,
  );
}

export function memoryError({ memoryMb }: SqlLimits): TagpulseError {
  return new TagpulseError(
    'limit_reached',
    `The query needs more than the memory limit of ${memoryMb} MB. Narrow it, or raise --sql-memory.`,
  );
}

import { TagpulseError } from '../core/base/errors.ts';
import { parseQuery } from '../core/query/parse.ts';
import { QueryError } from '../core/query/query-error.ts';

/** Refuses a bad tag query, and points at its fault. */
export function requireQuery(query: string): void {
  try {
    parseQuery(query);
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    throw new TagpulseError('invalid_query', `${error.message}\n  ${query}\n  ${' '.repeat(error.position)}^`, {
      cause: error,
    });
  }
}

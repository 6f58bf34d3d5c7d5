import type { DuckDBConnection } from '@duckdb/node-api';
import { TagpulseError } from '../../../core/base/errors.ts';

/** Those that only make rows from their arguments. The rest read files, run other SQL or change state. */
const TABLE_FUNCTIONS = ['generate_series', 'json_each', 'json_tree', 'range', 'unnest'];
const ONE_SELECT = 'Send exactly one SELECT statement: the archive is read-only.';

interface Parsed {
  error: boolean;
  error_type?: string;
  error_message?: string;
  statements: unknown[];
}

interface SyntaxNode {
  type?: unknown;
  table_name?: string;
  function?: { function_name?: string };
}

function refuseOutsideReach(_key: string, value: unknown): unknown {
  const node = value as SyntaxNode | null;
  if (node?.type === 'TABLE_FUNCTION') {
    const name = node.function?.function_name?.toLowerCase() ?? '';
    if (TABLE_FUNCTIONS.includes(name)) return value;
    throw new TagpulseError(
      'invalid_sql',
      `The table function ${name} is not allowed. Select from posts, or from ${TABLE_FUNCTIONS.join(', ')}.`,
    );
  }
  // DuckDB takes a table name that looks like a path for a file to read.
  if (node?.type === 'BASE_TABLE' && /[./\\]/.test(node.table_name ?? '')) {
    throw new TagpulseError('invalid_sql', 'Reading files is not allowed. Select from posts.');
  }
  return value;
}

/** Judges the query by DuckDB's own parse of it, which exists only for SELECT. Nothing is bound or run. */
export async function requireOneSelect(connection: DuckDBConnection, sql: string): Promise<void> {
  if (sql.includes('\0')) throw new TagpulseError('invalid_sql', 'The query holds a NUL character.');
  const result = await connection.runAndReadAll('SELECT json_serialize_sql($1::VARCHAR)', [sql]);
  // The tree spells infinite constants in a way that is not JSON.
  const tree = String(result.value(0, 0)).replace(/(?<="value":)-?(?:Infinity|NaN)/g, 'null');
  const parsed = JSON.parse(tree, refuseOutsideReach) as Parsed;
  if (parsed.error_type === 'parser') throw new TagpulseError('invalid_sql', `Parser Error: ${parsed.error_message}`);
  if (parsed.error || parsed.statements.length !== 1) throw new TagpulseError('invalid_sql', ONE_SELECT);
}

import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBConnection, DuckDBDataChunk, DuckDBInstance, DuckDBResult } from '@duckdb/node-api';
import { messageOf, TagpulseError } from '../../core/base/errors.ts';
import { Gate } from './gate.ts';
import { type ArchiveLayout, remove, uniqueName } from './layout.ts';
import { checkParts, requireFiles } from './part-check.ts';

// Each running query holds one of Node's four pool threads, and there are two engines.
const QUERIES_AT_ONCE = 2;
const MAX_CHECKED_FILES = 50_000;
const INVALID_RESULT = 0;

export interface Statement {
  sql: string;
  /** The parts that it reads. */
  files?: readonly string[];
  signal?: AbortSignal;
}

/** DuckDB is loaded on first use, which keeps it out of start-up. It never fetches an extension. */
export async function openDuckDb(settings: Record<string, string>): Promise<DuckDBInstance> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  return DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    enable_external_file_cache: 'false',
    ...settings,
  });
}

/** When a streamed query fails, the driver just stops giving rows. Only the result's type, now invalid, tells. */
export function brokeOff(result: DuckDBResult): boolean {
  return result.returnType === INVALID_RESULT;
}

/** Runs the archive's own SQL, off the event loop and within a memory limit. */
export class Engine {
  readonly #layout: ArchiveLayout;
  readonly #settings: Record<string, string>;
  readonly #spill: string;
  readonly #gate = new Gate(QUERIES_AT_ONCE);
  readonly #checked = new Set<string>();
  #instance: Promise<DuckDBInstance> | undefined;

  constructor(layout: ArchiveLayout, settings: Record<string, string>) {
    this.#layout = layout;
    this.#settings = settings;
    this.#spill = join(layout.scratch, uniqueName());
  }

  async run(statement: Statement): Promise<void> {
    const { connection } = await this.#start(statement, (opened) => opened.run(statement.sql));
    connection.closeSync();
  }

  /** The rows as objects, in batches. JSON carries lists and big integers, and keeps a leading byte-order mark. */
  async *batches<Row>(statement: Statement): AsyncGenerator<Row[]> {
    for await (const chunk of this.chunks({
      ...statement,
      sql: `SELECT to_json(found) FROM (${statement.sql}) found`,
    })) {
      yield chunk.getColumnValues(0).map((json) => JSON.parse(json as string));
    }
  }

  async rows<Row>(statement: Statement): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const batch of this.batches<Row>(statement)) rows.push(...batch);
    return rows;
  }

  /** A chunk is valid only until the next is asked for. */
  async *chunks(statement: Statement): AsyncGenerator<DuckDBDataChunk> {
    const { connection, result } = await this.#start(statement, (opened) => opened.stream(statement.sql));
    try {
      for await (const chunk of result) {
        statement.signal?.throwIfAborted();
        yield chunk;
        // Otherwise its native memory would wait for the garbage collector, which does not know its size.
        chunk.reset();
      }
      if (brokeOff(result)) throw new TagpulseError('internal', 'Reading the archive failed part of the way through.');
    } finally {
      connection.closeSync();
    }
  }

  async close(): Promise<void> {
    (await this.#instance?.catch(() => undefined))?.closeSync();
    await remove(this.#spill);
  }

  #start<Result>(
    { files = [], signal }: Statement,
    begin: (connection: DuckDBConnection) => Promise<Result>,
  ): Promise<{ connection: DuckDBConnection; result: Result }> {
    return this.#gate.run(async () => {
      signal?.throwIfAborted();
      await mkdir(this.#layout.scratch, { recursive: true });
      this.#instance ??= openDuckDb({
        temp_directory: this.#spill,
        // By default freed memory stays with the process, which doubles its size.
        allocator_bulk_deallocation_flush_threshold: '8MB',
        allocator_flush_threshold: '8MB',
        ...this.#settings,
      });
      const connection = await (await this.#instance).connect();
      const interrupt = (): void => connection.interrupt();
      signal?.addEventListener('abort', interrupt);
      try {
        await this.#check(connection, files);
        await connection.run("SET TimeZone = 'UTC'");
        signal?.throwIfAborted();
        return { connection, result: await begin(connection) };
      } catch (error) {
        connection.closeSync();
        signal?.throwIfAborted();
        requireFiles(files);
        if (!messageOf(error).includes('Out of Memory')) throw error;
        throw new TagpulseError('limit_reached', 'The archive has too little memory for this. Choose a shorter range.');
      } finally {
        signal?.removeEventListener('abort', interrupt);
      }
    });
  }

  async #check(connection: DuckDBConnection, files: readonly string[]): Promise<void> {
    const unchecked = files.filter((file) => !this.#checked.has(file));
    await checkParts(connection, unchecked);
    if (this.#checked.size > MAX_CHECKED_FILES) this.#checked.clear();
    for (const file of unchecked) this.#checked.add(file);
  }
}

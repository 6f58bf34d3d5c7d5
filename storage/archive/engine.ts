import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBConnection, DuckDBDataChunk, DuckDBInstance, DuckDBResult } from '@duckdb/node-api';
import { uniqueName } from '../../core/archive/keys.ts';
import { Gate } from '../../core/async/gate.ts';
import { messageOf, TagpulseError } from '../../core/base/errors.ts';
import { MINUTE, SECOND } from '../../core/base/time.ts';
import { refuseNewerFiles } from './format-check.ts';
import { type ArchiveLayout, remove } from './layout.ts';

const MAX_CHECKED_FILES = 50_000;
const INVALID_RESULT = 0;

/** Each lane has places of its own, so a click never waits behind a summary of a month, nor that behind an export. */
export type Lane = 'quick' | 'slow' | 'export';

export interface Statement {
  sql: string;
  /** The segments' files that it reads. */
  files?: readonly string[];
  /** `quick` if not given. */
  lane?: Lane;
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
  // Few places, because each running query holds one of Node's four pool threads.
  readonly #gates: Record<Lane, Gate> = {
    quick: new Gate(2, 30 * SECOND),
    slow: new Gate(1, 3 * MINUTE),
    export: new Gate(1, 5 * MINUTE),
  };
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
      if (brokeOff(result)) throw new Error('Reading the archive failed part of the way through.');
    } finally {
      connection.closeSync();
    }
  }

  async close(): Promise<void> {
    (await this.#instance?.catch(() => undefined))?.closeSync();
    await remove(this.#spill);
  }

  #start<Result>(
    { files = [], lane = 'quick', signal }: Statement,
    begin: (connection: DuckDBConnection) => Promise<Result>,
  ): Promise<{ connection: DuckDBConnection; result: Result }> {
    return this.#gates[lane].run(signal, async () => {
      await mkdir(this.#layout.scratch, { recursive: true });
      this.#instance ??= openDuckDb({
        temp_directory: this.#spill,
        // By default freed memory stays with the process, which doubles its size.
        allocator_bulk_deallocation_flush_threshold: '8MB',
        allocator_flush_threshold: '8MB',
        ...this.#settings,
      });
      const connection = await (await this.#instance).connect();
      // DuckDB forgets an interrupt that comes before the query has begun, so it is repeated.
      let repeating: NodeJS.Timeout | undefined;
      const interrupt = (): void => {
        repeating = setInterval(() => connection.interrupt(), 20);
      };
      signal?.addEventListener('abort', interrupt);
      try {
        await this.#check(connection, files);
        await connection.run("SET TimeZone = 'UTC'");
        signal?.throwIfAborted();
        return { connection, result: await begin(connection) };
      } catch (error) {
        connection.closeSync();
        signal?.throwIfAborted();
        if (!messageOf(error).includes('Out of Memory')) throw error;
        throw new TagpulseError('limit_reached', 'The archive has too little memory for this. Choose a shorter range.');
      } finally {
        clearInterval(repeating);
        signal?.removeEventListener('abort', interrupt);
      }
    });
  }

  async #check(connection: DuckDBConnection, files: readonly string[]): Promise<void> {
    const unchecked = files.filter((file) => !this.#checked.has(file));
    await refuseNewerFiles(connection, unchecked);
    if (this.#checked.size > MAX_CHECKED_FILES) this.#checked.clear();
    for (const file of unchecked) this.#checked.add(file);
  }
}

import { stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileOf } from '../../../core/archive/damage.ts';
import { newFileName } from '../../../core/archive/keys.ts';
import type { Matches } from '../../../core/archive/matches.ts';
import { TagpulseError } from '../../../core/base/errors.ts';
import { sumOf } from '../../../core/base/lists.ts';
import type { SegmentWriter } from '../../../core/ports/archive.ts';
import type { PendingBatch, Segment } from '../../../core/ports/catalog.ts';
import type { Files } from '../../../core/ports/files.ts';
import type { DocumentStore } from '../../../core/ports/store.ts';
import { COLUMNS, copyToParquet, jsonLinesIn, literal, postsIn } from '../columns.ts';
import type { Engine } from '../engine.ts';
import { type ArchiveLayout, remove } from '../layout.ts';
import { MatchFiles } from '../sides/match-files.ts';
import { LISTING_DEADLINE_MS } from './file-sweeper.ts';

export const HAS_X_TEXT = "source = 'x' AND text IS NOT NULL";
const LINE_COLUMNS = COLUMNS.filter(({ name }) => name !== 'stream').map((column) =>
  column.name === 'time' ? { ...column, type: 'BIGINT' } : column,
);

export type Extent = Pick<Segment, 'rows' | 'firstTime' | 'lastTime' | 'xTextFrom' | 'fileBytes'>;
type Plan = Omit<Segment, 'name' | 'firstTime' | 'lastTime'>;

export async function extentOf(engine: Engine, file: string): Promise<Extent> {
  const [{ xTextFrom, ...extent }] = await engine.rows<Extent>({
    sql: `SELECT count(*) AS rows, epoch_ms(min(time)) AS firstTime, epoch_ms(max(time)) AS lastTime,
      epoch_ms(min(time) FILTER (${HAS_X_TEXT})) AS xTextFrom FROM ${postsIn([file])}`,
  });
  return { ...extent, xTextFrom: xTextFrom ?? undefined, fileBytes: (await stat(file)).size };
}

export interface SegmentFilesOptions {
  layout: ArchiveLayout;
  engine: Engine;
  files: Files;
  store: DocumentStore;
}

/** Makes new segments, with their matches beside them. */
export class SegmentFiles implements SegmentWriter {
  readonly #options: SegmentFilesOptions;
  readonly #matches: MatchFiles;

  constructor(options: SegmentFilesOptions) {
    this.#options = options;
    this.#matches = new MatchFiles(options.files, options.store);
  }

  write(batches: readonly PendingBatch[], lines: readonly Buffer[], matches: Matches): Promise<Segment> {
    const [{ stream, model, tagVersion }] = batches;
    const computed: Record<string, string> = {
      stream: literal(stream),
      model: `coalesce(model, ${literal(model)})`,
      time: 'make_timestamptz(time * 1000)',
      tags: 'coalesce(tags, [])',
    };
    const columns = COLUMNS.map(({ name }) => `${computed[name] ?? `"${name}"`} AS "${name}"`);
    const size = { rows: sumOf(batches, ({ rows }) => rows), bytes: sumOf(batches, ({ bytes }) => bytes) };
    return this.create({ stream, tagVersion, createdAt: Date.now(), ...size }, matches, async (output) => {
      const input = `${output}.lines`;
      await writeFile(input, lines);
      const sql = copyToParquet(`SELECT ${columns.join(', ')} FROM ${jsonLinesIn(input, LINE_COLUMNS)}`, output);
      await this.#options.engine.run({ sql });
    });
  }

  /** `fill` writes the planned rows to a Parquet file at the given path. */
  async create(plan: Plan, matches: Matches, fill: (output: string) => Promise<void>): Promise<Segment> {
    const { layout, engine, files, store } = this.#options;
    const scratch = await layout.makeScratch();
    try {
      const output = join(scratch, 'segment');
      await fill(output);
      const segment = { name: await newFileName(store), ...plan, ...(await extentOf(engine, output)) };
      if (segment.rows !== plan.rows) {
        throw new TagpulseError(
          'internal',
          `A segment was to hold ${plan.rows} posts, but ${segment.rows} were written`,
        );
      }
      await files.put(fileOf(segment), output);
      const storedAt = performance.now();
      const entry = await this.#matches.add(segment, matches);
      if (performance.now() - storedAt < LISTING_DEADLINE_MS) return entry;
      throw new TagpulseError('unavailable', 'Storing a segment took so long that it may have been swept away');
    } finally {
      await remove(scratch);
    }
  }
}

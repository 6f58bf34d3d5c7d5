import { type Matches, MatchesBuilder } from '../../../core/archive/matches.ts';
import { RowMask } from '../../../core/archive/row-mask.ts';
import { sumOf } from '../../../core/base/lists.ts';
import type { ArchiveEditor, Rewrite } from '../../../core/ports/archive.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import type { Tag } from '../../../core/settings/settings.ts';
import { copyToParquet, postsIn, timeLiteral } from '../columns.ts';
import { postsSql, SegmentSource, type Slice } from '../segment-source.ts';
import { FileSweeper, type FileSweeperOptions } from './file-sweeper.ts';
import { publish } from './publish.ts';
import { extentOf, HAS_X_TEXT, SegmentFiles, type SegmentFilesOptions } from './segment-files.ts';

/** For each row, how many before it are kept. The last item is how many are kept in all. */
function keptBefore({ segment, rows }: Slice): Int32Array {
  const counts = new Int32Array(segment.rows + 1);
  for (let row = 0; row < segment.rows; row++) counts[row + 1] = counts[row] + (!rows || rows.has(row) ? 1 : 0);
  return counts;
}

export function segmentEditor(options: SegmentFilesOptions & FileSweeperOptions): ArchiveEditor {
  const { engine, files, store } = options;
  const source = new SegmentSource(files, store, engine);
  const segmentFiles = new SegmentFiles(options);
  const sweeper = new FileSweeper(options);

  async function rewrite(segments: readonly Segment[], rewrite: Rewrite): Promise<Segment | undefined> {
    const { tagVersion, without, xTextBefore } = rewrite;
    // A series that is only partly matched stays out of the column, or its later rows would seem to be in it.
    const tags = rewrite.tags.filter(({ series }) => series <= tagVersion);
    const slices = segments.map((segment) => ({
      segment,
      tags,
      rows: without && RowMask.all(segment.rows).remove(without),
    }));
    const renumbered = new MatchesBuilder();
    let [rows, filling] = [0, segments.length === 1 ? segments[0].filling : undefined];
    for (const slice of slices) {
      const [before, matches] = [keptBefore(slice), await source.matches.of(slice.segment)];
      for (const series of rewrite.series) {
        matches.forEachRow(series, (row) => {
          if (before[row + 1] > before[row]) renumbered.add(series, rows + before[row]);
        });
      }
      rows += before[slice.segment.rows];
      filling &&= { ...filling, rows: before[filling.rows] };
    }
    if (rows === 0) return undefined;

    const { stream, createdAt } = segments[segments.length - 1];
    const bytes = Math.ceil((sumOf(segments, (each) => each.bytes) * rows) / sumOf(segments, (each) => each.rows));
    const ids = new Map(tags.map(({ series, id }) => [series, id]));
    const text =
      xTextBefore === undefined ? 'text' : `if(${HAS_X_TEXT} AND time < ${timeLiteral(xTextBefore)}, NULL, text)`;
    const columns = `* REPLACE (${await source.tagsSql(slices)} AS tags, ${text} AS text)`;
    return segmentFiles.create(
      { stream, createdAt, tagVersion, filling, rows, bytes },
      renumbered.build((series) => ids.get(series)),
      (output) =>
        source.reading(slices, undefined, (paths) =>
          engine.run({ sql: copyToParquet(`SELECT ${columns} FROM ${postsSql(slices, paths)}`, output), files: paths }),
        ),
    );
  }

  function describe(segment: Segment, tags: readonly Tag[]): Promise<{ segment: Segment; matches: Matches }> {
    return source.reading([{ segment }], undefined, async (paths) => {
      const sql = `SELECT id, list(row ORDER BY row) AS rows
        FROM (SELECT unnest(tags) AS id, file_row_number AS row FROM ${postsIn(paths)}) GROUP BY id`;
      const listed = await engine.rows<{ id: string; rows: number[] }>({ sql, files: paths });
      const matches = MatchesBuilder.fromListed(
        new Map(listed.map(({ id, rows }) => [id, rows])),
        tags,
        segment.tagVersion,
      );
      return { segment: { ...segment, ...(await extentOf(engine, paths[0])) }, matches };
    });
  }

  function rowsBefore(segment: Segment, time: number): Promise<RowMask> {
    return source.reading([{ segment }], undefined, async (paths) => {
      const sql = `SELECT list(file_row_number) AS rows FROM ${postsIn(paths)} WHERE time < ${timeLiteral(time)}`;
      const mask = new RowMask(segment.rows);
      for (const row of (await engine.rows<{ rows: number[] | null }>({ sql, files: paths }))[0].rows ?? [])
        mask.add(row);
      return mask;
    });
  }

  return {
    rewrite,
    describe,
    rowsBefore,
    scan: (segment, rows) => source.scan({ segment, rows }),
    matchesOf: (segment) => source.matches.of(segment),
    addMatches: (segment, matches) => source.matches.add(segment, matches),
    deletedRows: (segment, deletions) => source.deleted.of(segment, deletions),
    index: (segment) => source.deleted.index(segment),
    verify: (segment) => source.verify(segment),
    publish: () => publish(options),
    sweep: (atOnce) => sweeper.sweep(atOnce),
  };
}

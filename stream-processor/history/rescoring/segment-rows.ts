import { RowMask } from '../../../core/archive/row-mask.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import type { Tag } from '../../../core/settings/settings.ts';
import type { LeaderContext, StreamState } from '../leader-context.ts';

/** For each row, the series whose windows count it. */
export type SeriesByRow = Array<number[] | undefined>;

export async function seriesByRow(
  { editor }: LeaderContext,
  state: StreamState,
  segment: Segment,
): Promise<SeriesByRow> {
  const matches = await editor.matchesOf(segment);
  const byRow: SeriesByRow = new Array(segment.rows).fill(undefined);
  for (const { series } of state.counted) {
    matches.forEachRow(series, (row) => {
      if (!byRow[row]?.push(series)) byRow[row] = [series];
    });
  }
  return byRow;
}

export function rowsWhere({ rows }: Segment, isWanted: (row: number) => boolean): RowMask {
  const mask = new RowMask(rows);
  for (let row = 0; row < rows; row++) if (isWanted(row)) mask.add(row);
  return mask;
}

/** The tags whose matches a detected language can change. One too many does no harm. */
export function languageTags({ counted }: StreamState): Tag[] {
  return counted.filter(({ query }) => /lang:/i.test(query));
}

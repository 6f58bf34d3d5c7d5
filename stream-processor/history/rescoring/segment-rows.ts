import { RowMask } from '../../../core/archive/row-mask.ts';
import { decodeVerdict } from '../../../core/archive/verdict-code.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import type { Verdict } from '../../../core/ports/scorer.ts';
import type { Tag } from '../../../core/settings/settings.ts';
import type { Sample } from '../../../core/windows/window.ts';
import type { LeaderContext, StreamState } from '../leader-context.ts';

/** A series whose windows count a row. */
export interface RowMatch {
  series: number;
  /** Undefined where the post's score stands. */
  toward?: Verdict;
}

export type MatchesByRow = Array<RowMatch[] | undefined>;
export type Scored = Pick<Sample, 'score' | 'sentiment'>;

export async function matchesByRow(
  { editor }: LeaderContext,
  state: StreamState,
  segment: Segment,
): Promise<MatchesByRow> {
  const matches = await editor.matchesOf(segment);
  const byRow: MatchesByRow = new Array(segment.rows).fill(undefined);
  for (const { series } of state.counted) {
    const plain = { series };
    matches.forEachRow(series, (row, code) => {
      const match = code === 0 ? plain : { series, toward: decodeVerdict(code) };
      if (!byRow[row]?.push(match)) byRow[row] = [match];
    });
  }
  return byRow;
}

/** The score with which the match's windows count the post. */
export function scoreIn(match: RowMatch | undefined, post: Scored): Scored {
  return match?.toward ? { score: match.toward.score, sentiment: match.toward.label } : post;
}

export function scoresAlike(a: Scored, b: Scored): boolean {
  return a.score === b.score && a.sentiment === b.sentiment;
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

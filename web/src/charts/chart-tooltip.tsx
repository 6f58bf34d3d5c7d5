import type { JSX } from 'preact';
import { TagName } from '../components/tag-name.tsx';
import { formatFound, formatScore, formatSpan, plural } from '../format.ts';
import type { Board } from '../state/board.ts';
import { FEW_POSTS, windowOf } from '../timeline/series.ts';

const MOST_ROWS = 10;

/** The tooltip's content as one sentence, for screen readers. */
export function describeWindow(board: Board, index: number): string {
  const { from, to } = windowOf(board.frame, index);
  const figures = board.charted.map(({ tag, points }) => {
    const { count, sentiment, isPartial } = points[index];
    if (isPartial && count === 0) return `${tag.name}: unknown`;
    return `${tag.name}: ${isPartial ? 'at least ' : ''}${plural(count, 'post')}, ${sentiment === null ? 'no sentiment' : formatScore(sentiment)}`;
  });
  return [formatSpan(from, to), ...figures].join('. ');
}

interface ChartTooltipProps {
  board: Board;
  index: number;
  /** The id of the tag whose posts a click opens. */
  pointedAt: string | undefined;
  notes: string[];
}

export function ChartTooltip({ board, index, pointedAt, notes }: ChartTooltipProps): JSX.Element {
  const { from, to } = windowOf(board.frame, index);
  const rows = board.charted
    .filter(({ summary, unknown }) => summary.count > 0 || unknown.length > 0)
    .map(({ tag, points }) => ({ tag, ...points[index] }))
    .sort((a, b) => b.count - a.count);
  const isUncertain = (row: (typeof rows)[number]): boolean => row.sentiment !== null && row.scored < FEW_POSTS;
  const shown = rows.filter(({ tag }, rank) => rank < MOST_ROWS || tag.id === pointedAt);
  const position = (index + 0.5) / board.frame.points;
  return (
    <div
      class={position > 0.5 ? 'tooltip tooltip-before' : 'tooltip'}
      role="tooltip"
      style={{ '--place': `${position * 100}%` }}
    >
      <strong>{formatSpan(from, to)}</strong>
      <table>
        <thead>
          <tr>
            <th>Tag</th>
            <th class="number">Posts</th>
            <th class="number">Sentiment</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((row) => (
            <tr key={row.tag.id} class={row.tag.id === pointedAt ? 'pointed-at' : undefined}>
              <td>
                <TagName tag={row.tag} />
              </td>
              <td class="number">{formatFound(row.count, row.isPartial)}</td>
              <td class="number">
                {isUncertain(row) && '≈ '}
                {formatScore(row.sentiment)}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > shown.length && <p>and {plural(rows.length - shown.length, 'smaller tag')}</p>}
      {shown.some(isUncertain) && <p>≈ fewer than {FEW_POSTS} posts, so uncertain</p>}
      {board.smoothing > 1 && <p>Sentiment is smoothed over {board.smoothing} windows.</p>}
      {index === board.openIndex && <p>This window is still filling.</p>}
      {notes.map((note) => (
        <p key={note}>{note}</p>
      ))}
      <p class="tooltip-hint">Click for the posts · drag to zoom</p>
    </div>
  );
}

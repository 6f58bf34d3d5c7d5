import type { ComponentChildren, JSX } from 'preact';
import type { WireMix } from '../../../core/wire/trends.ts';
import { type Column, DataTable } from '../components/data-table.tsx';
import { Empty } from '../components/panel.tsx';
import { MixBar, Score } from '../components/sentiment.tsx';
import { formatFound } from '../format.ts';
import type { DrillDown } from '../posts/drill-down.ts';
import { openSummarised } from './use-summary.ts';

interface RankingProps<T> {
  /** What a row is. */
  noun: string;
  rows: T[];
  empty: string;
  name(row: T): ComponentChildren;
  /** The length of the row's bar. */
  size?(row: T): number;
  /** What a click on the row opens. */
  filter(row: T): DrillDown | undefined;
  /** Whether the row's count may be too low. */
  isPartial?(row: T): boolean;
  extra?: Column<T>;
}

/** A table that is also a bar chart. */
export function Ranking<T extends WireMix>(props: RankingProps<T>): JSX.Element {
  const { noun, rows, name, size = (row) => row.count, filter, extra } = props;
  if (rows.length === 0) return <Empty>{props.empty}</Empty>;
  const largest = Math.max(1, ...rows.map(size));
  const bar = (row: T): JSX.Element => {
    const opens = filter(row);
    return (
      <button type="button" class="ranking-name" disabled={!opens} onClick={() => opens && openSummarised(opens)}>
        <span class="ranking-bar" style={{ width: `${(100 * size(row)) / largest}%` }} />
        <bdi class="truncate">{name(row)}</bdi>
      </button>
    );
  };
  const columns: Column<T>[] = [
    { title: noun, class: 'grow', cell: bar },
    ...(extra ? [extra] : []),
    { title: 'Posts', class: 'number', cell: (row) => formatFound(row.count, props.isPartial?.(row) ?? false) },
    { title: 'Mix', class: 'wide-only', cell: (row) => <MixBar mix={row} /> },
    { title: 'Sentiment', class: 'number', cell: ({ avgSentiment }) => <Score value={avgSentiment} /> },
  ];
  return <DataTable class="ranking" label={noun} columns={columns} rows={rows} />;
}

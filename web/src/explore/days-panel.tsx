import type { ChartOptions } from 'chart.js';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { DAY, toIso } from '../../../core/base/time.ts';
import { SENTIMENTS } from '../../../core/ports/scorer.ts';
import type { DaySummary } from '../../../core/wire/summaries.ts';
import { axisStyle, ChartCanvas } from '../charts/chart-canvas.tsx';
import { Segmented } from '../components/controls.tsx';
import { type Column, DataTable } from '../components/data-table.tsx';
import { Loaded, Panel } from '../components/panel.tsx';
import { Score, SentimentLegend } from '../components/sentiment.tsx';
import { capitalise, formatCompact, formatCount, formatFound, TIME_FORMATS, TIME_ZONE } from '../format.ts';
import { isArchivedInFull } from '../state/coverage.ts';
import { themeColor } from '../state/theme.ts';
import { rangeParams } from '../state/timeframe.ts';
import type { Span } from '../timeline/range.ts';
import { exploredTag, openSummarised, useSummary } from './use-summary.ts';

const MOST_BARS = 1000;
const DISPLAYS = [
  ['chart', 'Chart'],
  ['table', 'Table'],
] as const;

const midnightOf = (day: string): Date => new Date(`${day}T00:00`);
const dayAfter = (day: string): string => toIso(Date.parse(day) + DAY).slice(0, 10);

function spanOf(day: string): Span {
  const { from = -Infinity, to = Infinity } = rangeParams();
  return { from: Math.max(from, +midnightOf(day)), to: Math.min(to, +midnightOf(dayAfter(day))) };
}

const openDay = (day: string): void => openSummarised(spanOf(day));
const isPartial = (day: string): boolean => !isArchivedInFull(spanOf(day), exploredTag.value);

const COLUMNS: Column<DaySummary>[] = [
  {
    title: 'Day',
    cell: ({ day }) => (
      <button type="button" class="link" onClick={() => openDay(day)}>
        {TIME_FORMATS.date.format(midnightOf(day))}
      </button>
    ),
  },
  { title: 'Posts', class: 'number', cell: ({ day, count }) => formatFound(count, isPartial(day)) },
  ...SENTIMENTS.map(
    (label): Column<DaySummary> => ({
      title: capitalise(label),
      class: 'number',
      cell: (row) => formatCount(row[label]),
    }),
  ),
  { title: 'Sentiment', class: 'number', cell: ({ avgSentiment }) => <Score value={avgSentiment} /> },
];

/** Days without posts keep their place on the axis, unless there would be too many. */
function calendarOf(days: DaySummary[]): string[] {
  const first = Date.parse(days[0].day);
  const length = (Date.parse(days[days.length - 1].day) - first) / DAY + 1;
  if (length > MOST_BARS) return days.map(({ day }) => day);
  return Array.from({ length }, (_, index) => toIso(first + index * DAY).slice(0, 10));
}

function DaysChart({ days }: { days: DaySummary[] }): JSX.Element {
  const style = axisStyle();
  const calendar = calendarOf(days);
  const byDay = new Map(days.map((summary) => [summary.day, summary]));
  const format = TIME_FORMATS[calendar.length > 300 ? 'date' : 'day'];
  const options: ChartOptions<'bar'> = {
    plugins: { tooltip: { filter: ({ raw, dataset }) => raw !== null && dataset.yAxisID !== 'shade' } },
    interaction: { mode: 'index', intersect: false },
    onClick: (_event, [bar]) => bar && openDay(calendar[bar.index]),
    scales: {
      x: {
        ...style,
        stacked: true,
        grid: { display: false },
        ticks: { ...style.ticks, maxRotation: 0, autoSkipPadding: 16 },
      },
      shade: { axis: 'y', display: false, min: 0, max: 1 },
      y: {
        ...style,
        stacked: true,
        title: { ...style.title, display: true, text: 'Scored posts' },
        ticks: {
          ...style.ticks,
          padding: 8,
          precision: 0,
          maxTicksLimit: 6,
          callback: (value) => formatCompact(Number(value)),
        },
      },
    },
  };
  const datasets = SENTIMENTS.map((label) => ({
    label: capitalise(label),
    data: calendar.map((day) => byDay.get(day)?.[label] ?? (isPartial(day) ? null : 0)),
    backgroundColor: themeColor(`${label}-fill`),
    maxBarThickness: 72,
    yAxisID: 'y',
  }));
  const shade = {
    label: 'Not known in full',
    data: calendar.map((day) => (isPartial(day) ? 1 : null)),
    backgroundColor: `${themeColor('muted')}24`,
    yAxisID: 'shade',
    grouped: false,
    barPercentage: 1,
    categoryPercentage: 1,
    order: 1,
  };
  const isShaded = shade.data.includes(1);
  const labels = calendar.map((day) => format.format(midnightOf(day)));
  return (
    <>
      <ChartCanvas
        type="bar"
        class="chart-days"
        label="Chart of sentiment by day"
        data={{ labels, datasets: isShaded ? [...datasets, shade] : datasets }}
        options={options}
      />
      <SentimentLegend />
      {isShaded && <p class="muted small">Shaded days are not known in full.</p>}
    </>
  );
}

export function DaysPanel(): JSX.Element {
  const [display, setDisplay] = useState<'chart' | 'table'>('chart');
  const summary = useSummary<DaySummary[]>('/summaries/days', { timezone: TIME_ZONE });
  return (
    <Panel
      title="Sentiment by day"
      subtitle={`Days in ${TIME_ZONE}`}
      actions={<Segmented label="Show days as" value={display} options={DISPLAYS} onChange={setDisplay} />}
    >
      <Loaded resource={summary} empty="No posts in this range.">
        {(days) =>
          display === 'chart' ? <DaysChart days={days} /> : <DataTable label="Days" columns={COLUMNS} rows={days} />
        }
      </Loaded>
    </Panel>
  );
}

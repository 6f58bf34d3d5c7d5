import type { ChartOptions } from 'chart.js';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { DAY } from '../../../core/base/time.ts';
import { SENTIMENTS } from '../../../core/ports/scorer.ts';
import { STEPS, type Step } from '../../../core/windows/steps.ts';
import type { DaySummary, WireTimeline } from '../../../core/wire/summaries.ts';
import { axisStyle, ChartCanvas } from '../charts/chart-canvas.tsx';
import { type Options, Segmented, Select } from '../components/controls.tsx';
import { type Column, DataTable } from '../components/data-table.tsx';
import { Empty, Loaded, Panel } from '../components/panel.tsx';
import { Score, SentimentLegend } from '../components/sentiment.tsx';
import { PARTLY_UNTIMED_NOTE } from '../components/totals.tsx';
import { capitalise, formatCompact, formatCount, formatFound, TIME_FORMATS, TIME_ZONE } from '../format.ts';
import { isArchivedInFull } from '../state/coverage.ts';
import { themeColor } from '../state/theme.ts';
import { rangeParams, stream } from '../state/timeframe.ts';
import { navigate, view } from '../state/view.ts';
import type { Span } from '../timeline/range.ts';
import { barStep, dayPeriods, type Period, windowPeriods } from './periods.ts';
import { exploredTag, openSummarised, useSummary } from './use-summary.ts';

const DISPLAYS = [
  ['chart', 'Chart'],
  ['table', 'Table'],
] as const;
const UNITS: Record<Step, string> = {
  '5s': '5 seconds',
  '1m': 'minute',
  '15m': '15 minutes',
  '1h': 'hour',
  '1d': 'day',
};

interface PeriodsProps {
  periods: Period[];
  step: Step;
}

function withinRange(period: Span): Span {
  const { from = -Infinity, to = Infinity } = rangeParams();
  return { from: Math.max(from, period.from), to: Math.min(to, period.to) };
}

const open = (period: Span): void => openSummarised({ ...withinRange(period), rank: 'volume' });
const isPartial = (period: Span): boolean => !isArchivedInFull(withinRange(period), exploredTag.value);
const nameOf = ({ from }: Span, step: Step): string =>
  TIME_FORMATS[step === '1d' ? 'date' : step === '5s' ? 'dateSecond' : 'dateMinute'].format(from);

function PeriodsTable({ periods, step }: PeriodsProps): JSX.Element {
  const rows = periods.flatMap(({ mix, ...span }) => (mix ? [{ ...mix, span }] : []));
  type Row = (typeof rows)[number];
  const columns: Column<Row>[] = [
    {
      title: step === '1d' ? 'Day' : 'From',
      cell: ({ span }) => (
        <button type="button" class="link" onClick={() => open(span)}>
          {nameOf(span, step)}
        </button>
      ),
    },
    { title: 'Posts', class: 'number', cell: ({ span, count }) => formatFound(count, isPartial(span)) },
    ...SENTIMENTS.map(
      (label): Column<Row> => ({ title: capitalise(label), class: 'number', cell: (row) => formatCount(row[label]) }),
    ),
    { title: 'Sentiment', class: 'number', cell: ({ avgSentiment }) => <Score value={avgSentiment} /> },
  ];
  return <DataTable label={step === '1d' ? 'Days' : 'Periods'} columns={columns} rows={rows} />;
}

/** Times of day need their date only if there are several days. */
function axisLabels({ periods, step }: PeriodsProps): string[] {
  if (step === '1d') return periods.map(({ from }) => TIME_FORMATS[periods.length > 300 ? 'date' : 'day'].format(from));
  const clock = TIME_FORMATS[step === '5s' ? 'second' : 'minute'];
  const hasDays = periods[periods.length - 1].to - periods[0].from > DAY;
  return periods.map(({ from }) => (hasDays ? `${TIME_FORMATS.day.format(from)}, ` : '') + clock.format(from));
}

function PeriodsChart({ periods, step }: PeriodsProps): JSX.Element {
  const style = axisStyle();
  const options: ChartOptions<'bar'> = {
    plugins: { tooltip: { filter: ({ raw, dataset }) => raw !== null && dataset.yAxisID !== 'shade' } },
    interaction: { mode: 'index', intersect: false },
    onClick: (_event, [bar]) => bar && open(periods[bar.index]),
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
    data: periods.map((period) => period.mix?.[label] ?? (isPartial(period) ? null : 0)),
    backgroundColor: themeColor(`${label}-fill`),
    maxBarThickness: 72,
    yAxisID: 'y',
  }));
  const shade = {
    label: 'Not known in full',
    data: periods.map((period) => (isPartial(period) ? 1 : null)),
    backgroundColor: `${themeColor('muted')}24`,
    yAxisID: 'shade',
    grouped: false,
    barPercentage: 1,
    categoryPercentage: 1,
    order: 1,
  };
  const isShaded = shade.data.includes(1);
  const labels = axisLabels({ periods, step });
  return (
    <>
      <ChartCanvas
        type="bar"
        class="chart-days"
        label={`Chart of sentiment by ${UNITS[step]}`}
        data={{ labels, datasets: isShaded ? [...datasets, shade] : datasets }}
        options={options}
      />
      <SentimentLegend />
      {isShaded && <p class="muted small">Shaded {step === '1d' ? 'days' : 'periods'} are not known in full.</p>}
    </>
  );
}

export function TimelinePanel({ span }: { span: Span }): JSX.Element {
  const [display, setDisplay] = useState<'chart' | 'table'>('chart');
  const step = barStep(span, view.value.step);
  const [route, params] = step === '1d' ? ['days', { timezone: TIME_ZONE }] : ['timeline', { step }];
  const summary = useSummary<DaySummary[] | WireTimeline>(`/summaries/${route}`, params);
  const steps: Options<Step | ''> = [
    ['', 'Auto'],
    ...STEPS.map((each) => [each, each, barStep(span, each) !== each] as const),
  ];
  const actions = (
    <>
      <Select
        inline
        label="Step"
        value={view.value.step === step ? step : ''}
        options={steps}
        onChange={(chosen) => navigate({ step: chosen || undefined }, 'replace')}
      />
      <Segmented label="Show as" value={display} options={DISPLAYS} onChange={setDisplay} />
    </>
  );
  const Display = display === 'chart' ? PeriodsChart : PeriodsTable;
  return (
    <Panel
      title={`Sentiment by ${UNITS[step]}`}
      subtitle={`${step === '1d' ? 'Days' : 'Times'} in ${TIME_ZONE}`}
      actions={actions}
    >
      {stream.value?.untimed && <p class="callout">{PARTLY_UNTIMED_NOTE}</p>}
      <Loaded resource={summary}>
        {(found) => {
          const periods = Array.isArray(found) ? dayPeriods(found) : windowPeriods(found, step);
          return periods.length > 0 ? (
            <Display periods={periods} step={step} />
          ) : (
            <Empty>No posts in this range.</Empty>
          );
        }}
      </Loaded>
    </Panel>
  );
}

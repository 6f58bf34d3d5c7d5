import { signal } from '@preact/signals';
import { Chart, type ChartOptions } from 'chart.js';
import type { JSX } from 'preact';
import { formatCompact, formatScore } from '../format.ts';
import type { Board } from '../state/board.ts';
import { theme, themeColor } from '../state/theme.ts';
import { view } from '../state/view.ts';
import type { Span } from '../timeline/range.ts';
import type { Point } from '../timeline/series.ts';
import { timeTicks } from '../timeline/ticks.ts';
import { axisStyle, ChartCanvas } from './chart-canvas.tsx';
import { type Drawing, meanDataset, sentimentDatasets, volumeDatasets } from './datasets.ts';
import { tagStyle } from './palette.ts';

/** Both plots have these margins, so that they share one time axis and one overlay. */
export const PLOT_MARGIN = { left: 46, right: 20 };
const PIXELS_PER_TICK = 72;

/** The id of the tag whose card is being pointed at. */
const spotlight = signal<string | undefined>(undefined);

export function pointAt(tagId: string | undefined): void {
  spotlight.value = tagId;
}

function plotOptions(span: Span, measure: 'sentiment' | 'volume'): ChartOptions<'line'> {
  const style = axisStyle();
  const zeroLine = themeColor('line-strong');
  const isVolume = measure === 'volume';
  let labels: string[] = [];
  return {
    events: [],
    parsing: false,
    normalized: true,
    layout: { autoPadding: false, padding: { top: 8, bottom: isVolume ? 0 : 8 } },
    plugins: { tooltip: { enabled: false } },
    scales: {
      x: {
        ...style,
        type: 'linear',
        min: span.from,
        max: span.to,
        ticks: {
          ...style.ticks,
          display: isVolume,
          autoSkip: false,
          maxRotation: 0,
          padding: 8,
          callback: (_value, index) => labels[index],
        },
        afterBuildTicks(axis) {
          const ticks = timeTicks(span, Math.max(3, (axis.chart.width - PLOT_MARGIN.left) / PIXELS_PER_TICK));
          labels = ticks.map(({ label }) => label);
          axis.ticks = ticks.map(({ value }) => ({ value }));
        },
        afterFit(axis) {
          Object.assign(axis, { paddingLeft: 0, paddingRight: PLOT_MARGIN.right });
        },
      },
      y: {
        ...style,
        ...(isVolume ? { min: 0, suggestedMax: 4 } : { suggestedMin: -0.25, suggestedMax: 0.25 }),
        grid: { ...style.grid, color: ({ tick }) => (tick?.value === 0 ? zeroLine : style.grid.color) },
        ticks: {
          ...style.ticks,
          padding: 8,
          maxTicksLimit: isVolume ? 5 : 7,
          precision: isVolume ? 0 : 2,
          callback: (value) => (isVolume ? formatCompact : formatScore)(Number(value)),
        },
        afterFit(axis) {
          axis.width = PLOT_MARGIN.left;
        },
      },
    },
  };
}

export function isOnVolume(plots: Element, pointerY: number): boolean {
  return pointerY >= plots.querySelectorAll('canvas')[1].getBoundingClientRect().top;
}

/** Measures how many pixels a point lies from the pointer, in the chart at the pointer's height. */
export function pointerDistance(plots: Element, pointerY: number): (point: Point) => number {
  const [sentiment, volume] = plots.querySelectorAll('canvas');
  const isVolume = isOnVolume(plots, pointerY);
  const canvas = isVolume ? volume : sentiment;
  const scale = Chart.getChart(canvas)?.scales.y;
  const y = pointerY - canvas.getBoundingClientRect().top;
  return (point) => {
    const value = isVolume ? point.count : point.sentiment;
    return scale && value !== null ? Math.abs(scale.getPixelForValue(value) - y) : Number.MAX_VALUE;
  };
}

function drawingsOf({ charted, frame, history, openIndex }: Board): Drawing[] {
  const pointedAt = charted.find(({ tag }) => tag.id === spotlight.value);
  return charted.map((line) => ({
    ...tagStyle(line.tag.color, theme.value),
    name: line.tag.name,
    points: line.points,
    frame,
    history,
    openIndex,
    muted: pointedAt !== undefined && pointedAt !== line,
    lines: charted.length,
  }));
}

export function SentimentChart({ board }: { board: Board }): JSX.Element {
  const drawings = drawingsOf(board);
  const means = view.value.mean
    ? drawings.map((drawing, index) => meanDataset(drawing, board.charted[index].summary.avgSentiment))
    : [];
  return (
    <ChartCanvas
      type="line"
      class="chart-sentiment"
      label="Chart of average sentiment over time"
      data={{ datasets: [...drawings.flatMap(sentimentDatasets), ...means] }}
      options={plotOptions(board.frame, 'sentiment')}
    />
  );
}

export function VolumeChart({ board }: { board: Board }): JSX.Element {
  return (
    <ChartCanvas
      type="line"
      class="chart-volume"
      label="Chart of post volume over time"
      data={{ datasets: drawingsOf(board).flatMap(volumeDatasets) }}
      options={plotOptions(board.frame, 'volume')}
    />
  );
}

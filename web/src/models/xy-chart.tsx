import type { ChartOptions } from 'chart.js';
import type { JSX } from 'preact';
import { axisStyle, ChartCanvas } from '../charts/chart-canvas.tsx';
import { themeColor } from '../state/theme.ts';

export interface Curve {
  label: string;
  color: string;
  pairs: number[][];
}

interface XyChartProps {
  label: string;
  axes: { x: string; y: string };
  curves: Curve[];
  /** Points instead of lines. */
  scatter?: boolean;
}

/** Curves over the diagonal, which is chance for a ROC curve and perfection for predicted values. */
export function XyChart({ label, axes, curves, scatter }: XyChartProps): JSX.Element {
  const style = axisStyle();
  const values = curves.flatMap(({ pairs }) => pairs.flat());
  const ends = [Math.min(...values), Math.max(...values)];
  const axis = (text: string) =>
    ({
      ...style,
      type: 'linear',
      title: { ...style.title, display: true, text },
      ticks: { ...style.ticks, padding: 6, maxTicksLimit: 6 },
    }) as const;
  const options: ChartOptions<'line'> = { events: [], scales: { x: axis(axes.x), y: axis(axes.y) } };
  const datasets = [
    ...curves.map((curve) => ({
      label: curve.label,
      data: curve.pairs.map(([x, y]) => ({ x, y })),
      borderColor: curve.color,
      borderWidth: scatter ? 1 : 2,
      showLine: !scatter,
      pointRadius: scatter ? 2 : 0,
    })),
    {
      label: 'Diagonal',
      data: ends.map((end) => ({ x: end, y: end })),
      borderColor: themeColor('line-strong'),
      borderWidth: 1,
      borderDash: [4, 4],
      pointRadius: 0,
    },
  ];
  return <ChartCanvas type="line" class="chart-xy" label={label} data={{ datasets }} options={options} />;
}

import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartData,
  type ChartOptions,
  Filler,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from 'chart.js';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { theme, themeColor } from '../state/theme.ts';

Chart.register(LineController, LineElement, PointElement, BarController, BarElement);
Chart.register(LinearScale, CategoryScale, Filler, Tooltip);
Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.font.family = '"Inter Variable", system-ui, sans-serif';
Chart.defaults.font.size = 11;

type Kind = 'line' | 'bar';

interface ChartCanvasProps<K extends Kind> {
  type: K;
  label: string;
  class: string;
  data: ChartData<K, unknown[]>;
  options: ChartOptions<K>;
}

export interface AxisStyle {
  ticks: { color: string };
  title: { color: string };
  grid: { color: string; drawTicks: boolean };
  border: { display: boolean };
}

/** Subscribes the caller to the theme. */
export function axisStyle(): AxisStyle {
  theme.value;
  const color = themeColor('muted');
  return {
    ticks: { color },
    title: { color },
    grid: { color: themeColor('grid'), drawTicks: false },
    border: { display: false },
  };
}

function draw<K extends Kind>(
  chart: Chart<K, unknown[]>,
  data: ChartData<K, unknown[]>,
  options: ChartOptions<K>,
): void {
  // Chart.js keeps a dataset's elements only while the dataset stays the same object.
  const kept = chart.data.datasets;
  chart.data.datasets = data.datasets.map((dataset, index) =>
    kept[index]?.label === dataset.label ? Object.assign(kept[index], dataset) : dataset,
  );
  chart.data.labels = data.labels ?? [];
  chart.options = options;
  chart.update();
}

/** One chart for as long as the canvas lives: building charts anew leaks memory and is slow. */
export function ChartCanvas<K extends Kind>(props: ChartCanvasProps<K>): JSX.Element {
  const { type, data, options } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const chart = useRef<Chart<K, unknown[]>>();

  useLayoutEffect(() => {
    chart.current = new Chart(canvas.current as HTMLCanvasElement, { type, data: { datasets: [] }, options });
    return () => chart.current?.destroy();
  }, []);

  // A hidden tab gets no animation frames, so it draws once on its return, with no backlog to work through.
  useLayoutEffect(() => {
    const frame = requestAnimationFrame(() => chart.current && draw(chart.current, data, options));
    return () => cancelAnimationFrame(frame);
  }, [data, options]);

  return (
    <div class={`chart ${props.class}`}>
      <canvas ref={canvas} role="img" aria-label={props.label} />
    </div>
  );
}

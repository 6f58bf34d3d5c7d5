import type { ChartDataset, ScriptableLineSegmentContext } from 'chart.js';
import type { Span, Timeframe } from '../timeline/range.ts';
import { FEW_POSTS, type Point } from '../timeline/series.ts';
import type { TagStyle } from './palette.ts';

export type LineDataset = ChartDataset<'line', Array<{ x: number; y: number | null }>>;

export interface Drawing extends TagStyle {
  name: string;
  points: Point[];
  frame: Timeframe;
  history: Span;
  openIndex: number;
  /** Whether another tag is being pointed at. */
  muted: boolean;
  /** Whether the chart has many lines. */
  crowded: boolean;
}

const DOTTED = [2, 4];
const ALPHA = { full: '', uncertain: '47', uncertainMarker: '99', muted: '1f', area: '14' };

/** A point stands in the middle of its window. */
export function timeOf(frame: Timeframe, index: number): number {
  return frame.from + (index + 0.5) * frame.width;
}

function baseDataset(drawing: Drawing, values: Array<number | null>): LineDataset {
  const { name, frame, color, shape, muted, crowded, openIndex } = drawing;
  const stroke = color + (muted ? ALPHA.muted : ALPHA.full);
  return {
    label: name,
    data: values.map((y, index) => ({ x: timeOf(frame, index), y })),
    borderColor: stroke,
    borderWidth: crowded ? 1.25 : 1.75,
    borderJoinStyle: 'round',
    pointStyle: shape,
    pointBorderColor: stroke,
    pointBackgroundColor: stroke,
    pointRadius: values.map((_, index) => {
      if (index === (openIndex < 0 ? values.length - 1 : openIndex)) return 3;
      // With no neighbour there is no line, so only a marker can show it.
      return (values[index - 1] ?? values[index + 1] ?? null) === null ? 2 : 0;
    }),
    segment: { borderDash: (segment) => (segment.p1DataIndex === openIndex ? DOTTED : undefined) },
  };
}

/** An empty window is zero, but the time before the stream's first post and after its clock is unknown. */
export function volumeDataset(drawing: Drawing): LineDataset {
  const { points, frame, history, color, muted, crowded } = drawing;
  const values = points.map(({ count }, index) => {
    const start = frame.from + index * frame.width;
    return count > 0 || (start + frame.width > history.from && start < history.to) ? count : null;
  });
  return { ...baseDataset(drawing, values), fill: !crowded && !muted, backgroundColor: color + ALPHA.area };
}

/** Averages of very few posts get a faint line and hollow markers. */
export function sentimentDataset(drawing: Drawing): LineDataset {
  const { points, color, muted } = drawing;
  const values = points.map(({ sentiment }) => sentiment);
  const dataset = baseDataset(drawing, values);
  if (muted) return dataset;
  const isUncertain = (index: number): boolean => (points[index]?.scored ?? 0) < FEW_POSTS;
  const faint = color + ALPHA.uncertain;
  const segmentColor = ({ p0DataIndex, p1DataIndex }: ScriptableLineSegmentContext): string | undefined =>
    isUncertain(p0DataIndex) || isUncertain(p1DataIndex) ? faint : undefined;
  const radii = dataset.pointRadius as number[];
  return {
    ...dataset,
    segment: { ...dataset.segment, borderColor: segmentColor },
    // A certain point between two uncertain ones has no solid line either.
    pointRadius: radii.map(
      (radius, index) => radius || (!isUncertain(index) && isUncertain(index - 1) && isUncertain(index + 1) ? 2 : 0),
    ),
    pointBorderColor: values.map((_, index) => color + (isUncertain(index) ? ALPHA.uncertainMarker : ALPHA.full)),
    pointBackgroundColor: values.map((_, index) => (isUncertain(index) ? 'transparent' : color)),
  };
}

export function meanDataset({ name, frame, color, muted }: Drawing, mean: number | null): LineDataset {
  return {
    label: `${name} (mean)`,
    data: [frame.from, frame.to].map((x) => ({ x, y: mean })),
    borderColor: color + (muted ? ALPHA.muted : ALPHA.full),
    borderWidth: 1,
    borderDash: [8, 5],
    pointRadius: 0,
  };
}

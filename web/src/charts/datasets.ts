import type { ChartDataset } from 'chart.js';
import type { Span, Timeframe } from '../timeline/range.ts';
import { FEW_POSTS, type Point } from '../timeline/series.ts';
import type { TagStyle } from './palette.ts';
import { timeOf } from './placement.ts';

type Place = { x: number; y: number | null };
export type LineDataset = ChartDataset<'line', Place[]>;

export interface Drawing extends TagStyle {
  name: string;
  points: Point[];
  frame: Timeframe;
  history: Span;
  openIndex: number;
  /** Whether another tag is being pointed at. */
  muted: boolean;
  /** How many lines share the chart. */
  lines: number;
}

const MOST_BOLD_LINES = 6;
const MOST_FILLED_LINES = 2;
const ALPHA = { full: '', uncertain: '47', uncertainMarker: '99', muted: '1f', area: '14' };

function styleOf({ color, shape, muted, lines, points }: Drawing, alpha: string): Omit<LineDataset, 'data'> {
  const ink = color + (muted ? ALPHA.muted : alpha);
  return {
    borderColor: ink,
    backgroundColor: ink,
    borderWidth: lines > MOST_BOLD_LINES ? 1.25 : 1.75,
    borderJoinStyle: 'round',
    pointStyle: shape,
    pointRadius: 0,
    // Markers at the very edge are drawn whole.
    clip: false,
    // A flat line of zeros goes under the others.
    order: points.some(({ count }) => count > 0) ? 0 : 1,
  };
}

/**
 * A line in parts that each have one style, the solid part first. Styling single points and segments instead makes
 * Chart.js resolve options for every one of them, which stutters with many tags.
 */
function lineParts(
  drawing: Drawing,
  values: Array<number | null>,
  isFew: (index: number) => boolean,
): [LineDataset, ...LineDataset[]] {
  const { name, frame, openIndex } = drawing;
  const end = openIndex < 0 ? values.length - 1 : openIndex;
  const has = (index: number): boolean => (values[index] ?? null) !== null;
  const isUncertain = (index: number): boolean => has(index) && isFew(index);
  const isSolid = (index: number): boolean => has(index) && !isFew(index) && index !== openIndex;
  const isFaint = (index: number): boolean => index !== openIndex && [index - 1, index, index + 1].some(isUncertain);
  // With no neighbour of its kind a point has no line, so only a marker can show it.
  const needsMarker = (index: number, isLike: (other: number) => boolean): boolean =>
    index === end || !(isLike(index - 1) || isLike(index + 1));

  const placeAt = (index: number): Place => ({ x: timeOf(frame, index), y: values[index] });
  const indexes = [...values.keys()];
  const only = (keep: (index: number) => boolean): Place[] => indexes.filter(keep).map(placeAt);
  const broken = (keep: (index: number) => boolean): Place[] =>
    indexes.map((index) => (keep(index) ? placeAt(index) : { x: timeOf(frame, index), y: null }));
  const markers = { showLine: false, pointRadius: 2.5, pointBorderWidth: 1 };

  return [
    { ...styleOf(drawing, ALPHA.full), label: name, data: broken(isSolid) },
    {
      ...styleOf(drawing, ALPHA.uncertain),
      label: `${name} (uncertain)`,
      data: indexes.some(isUncertain) ? broken(isFaint) : [],
    },
    {
      ...styleOf(drawing, isUncertain(openIndex) ? ALPHA.uncertainMarker : ALPHA.full),
      label: `${name} (open)`,
      data: only((index) => index === openIndex || index === openIndex - 1),
      borderDash: [2, 4],
    },
    {
      ...styleOf(drawing, ALPHA.full),
      ...markers,
      label: `${name} (markers)`,
      data: only((index) => has(index) && !isFew(index) && needsMarker(index, isSolid)),
    },
    {
      ...styleOf(drawing, ALPHA.uncertainMarker),
      ...markers,
      label: `${name} (uncertain markers)`,
      data: only((index) => isUncertain(index) && needsMarker(index, has)),
      backgroundColor: 'transparent',
    },
  ];
}

/** An empty window is zero, unless it lies outside the stream's history or the tag was not counted in it. */
export function volumeDatasets(drawing: Drawing): LineDataset[] {
  const { points, frame, history, color, muted, lines } = drawing;
  const values = points.map(({ count, isPartial }, index) => {
    const start = frame.from + index * frame.width;
    return count > 0 || (!isPartial && start + frame.width > history.from && start < history.to) ? count : null;
  });
  const [solid, ...rest] = lineParts(drawing, values, (index) => points[index].isPartial);
  return [{ ...solid, fill: lines <= MOST_FILLED_LINES && !muted, backgroundColor: color + ALPHA.area }, ...rest];
}

/** Averages of very few posts get a faint line and hollow markers. */
export function sentimentDatasets(drawing: Drawing): LineDataset[] {
  const { points } = drawing;
  const values = points.map(({ sentiment }) => sentiment);
  return lineParts(drawing, values, (index) => points[index].scored < FEW_POSTS || points[index].isPartial);
}

export function meanDataset(drawing: Drawing, mean: number | null): LineDataset {
  return {
    ...styleOf(drawing, ALPHA.full),
    label: `${drawing.name} (mean)`,
    data: [drawing.frame.from, drawing.frame.to].map((x) => ({ x, y: mean })),
    borderWidth: 1,
    borderDash: [8, 5],
  };
}

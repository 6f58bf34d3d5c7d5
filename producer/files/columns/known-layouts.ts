import type { FieldColumns } from '../table.ts';
import { holdsEpochs } from './choose-time.ts';
import type { Column } from './column.ts';
import type { Shape } from './shapes.ts';

interface KnownLayout {
  widths: number[];
  /** What some of the columns must hold. */
  shapes: Partial<Record<number, Shape>>;
  fields: FieldColumns;
}

const SENTIMENT140: KnownLayout = {
  widths: [6, 7],
  shapes: { 0: 'number', 1: 'number', 2: 'date', 4: 'word' },
  fields: { label: 0, id: 1, time: 2, author: 4, text: 5 },
};

const FIREHOSE_COLLECTOR: KnownLayout = {
  widths: [13, 14],
  shapes: { 0: 'number', 3: 'number', 4: 'number', 9: 'date' },
  fields: { id: 0, author: 2, followers: 3, text: 6, hashtags: 7, time: 9, replies: 10, reposts: 11, likes: 12 },
};

/** Files without a header whose columns cannot all be told by their content. */
export function knownLayout(columns: readonly Column[]): FieldColumns | undefined {
  const holds = (column: Column, shape: Shape): boolean =>
    column.share(shape) >= 0.5 || (shape === 'date' && holdsEpochs(column));
  return [SENTIMENT140, FIREHOSE_COLLECTOR].find(
    ({ widths, shapes }) =>
      widths.includes(columns.length) &&
      columns.slice(widths[0]).every((column) => column.fill === 0) &&
      Object.entries(shapes).every(([index, shape]) => shape && holds(columns[+index], shape)),
  )?.fields;
}

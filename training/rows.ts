import { TagpulseError } from '../core/base/errors.ts';
import { NO_COLUMN } from '../core/wire/replays.ts';
import { findColumn, listColumns } from '../producer/files/columns/find-column.ts';
import type { PostBatch } from '../producer/files/read-posts.ts';
import type { Example, ExampleBatch } from '../sentiment/learn/example.ts';
import { predictionHeader, predictionLine } from '../sentiment/learn/prediction-csv.ts';
import { labelWith, type Predictor } from '../sentiment/learn/predictor.ts';
import type { Progress } from '../sentiment/learn/progress.ts';

/** Models use no times, so a bad or ambiguous date should cost no row. */
export const WITHOUT_TIMES = { timeColumn: NO_COLUMN };

/** Extra columns and predictions need the reader's `keepCells`. */
export interface RowBatch extends PostBatch {
  /** How much has been read, from 0 to 1. */
  fraction: number;
}

export interface ExampleOptions {
  featureColumns: readonly string[];
  /** Makes the labels, in place of the file's. */
  labeller?: Predictor;
  /** Used rather than the reader's choice, where a file has it. */
  preferredLabelColumn?: string;
}

function examplesOf({ posts, cells, mapping }: RowBatch, featureColumns: readonly string[]): Example[] {
  const indexes = featureColumns.map((name) => findColumn(mapping.columns, name));
  return posts.map(({ text, lang, label }, row) => ({
    text,
    lang,
    label,
    cells: indexes.map((index) => cells[row][index]),
  }));
}

function withFileLabels(batch: RowBatch, { featureColumns, preferredLabelColumn = '' }: ExampleOptions): ExampleBatch {
  const { columns, fields } = batch.mapping;
  const preferred = columns.indexOf(preferredLabelColumn);
  const labelColumn = preferred >= 0 ? preferredLabelColumn : fields.label;
  if (labelColumn === undefined) {
    throw new TagpulseError(
      'invalid_file',
      `No label column was found among: ${listColumns(columns)}. Name one with --label-column, or let a model label the rows with --label-with.`,
    );
  }
  if (featureColumns.some((name) => columns[findColumn(columns, name)] === labelColumn)) {
    throw new TagpulseError('invalid_setting', `"${labelColumn}" is the label, so it cannot also be a feature.`);
  }
  const examples = examplesOf(batch, featureColumns);
  if (preferred >= 0)
    for (const [row, example] of examples.entries()) example.label = batch.cells[row][preferred].trim();
  return { examples, labelColumn };
}

export async function* labelledExamples(
  batches: AsyncIterable<RowBatch>,
  options: ExampleOptions,
): AsyncIterable<ExampleBatch> {
  const { labeller, featureColumns } = options;
  for await (const batch of batches) {
    if (batch.posts.length === 0) continue;
    yield labeller ? await labelWith(labeller, examplesOf(batch, featureColumns)) : withFileLabels(batch, options);
  }
}

/** One file's rows as CSV, each followed by its prediction. */
export async function* predictionCsv(predictor: Predictor, batches: AsyncIterable<RowBatch>): AsyncIterable<string> {
  let isFirst = true;
  for await (const batch of batches) {
    const examples = examplesOf(batch, predictor.featureColumns);
    if (isFirst) yield predictionHeader(predictor, batch.mapping.columns);
    isFirst = false;
    await predictor.prepare?.(examples);
    yield examples.map((example, row) => predictionLine(predictor, example, batch.cells[row])).join('');
  }
}

export async function* watched(
  batches: AsyncIterable<RowBatch>,
  stage: string,
  progress: Progress,
): AsyncIterable<RowBatch> {
  for await (const batch of batches) {
    progress(stage, batch.fraction);
    yield batch;
  }
}

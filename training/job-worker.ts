import { writeFile } from 'node:fs/promises';
import { parentPort, workerData } from 'node:worker_threads';
import type { NewJob, WireJob } from '../core/wire/models.ts';
import { openInput } from '../producer/files/input.ts';
import { PostReader } from '../producer/files/read-posts.ts';
import { whyNotStreamable } from '../sentiment/learn/model.ts';
import { encodeModel } from '../sentiment/learn/model-file.ts';
import { trainedPredictor } from '../sentiment/learn/predictor.ts';
import { type Progress, spanOf } from '../sentiment/learn/progress.ts';
import { count } from '../sentiment/learn/wording.ts';
import type { ModelRecord } from './model-library.ts';
import { predictionCsv, type RowBatch, WITHOUT_TIMES, watched } from './rows.ts';
import { trainOnRows } from './train-on-rows.ts';

export interface JobTask {
  request: NewJob;
  file: string;
  unpackedLimit: number;
  modelPath: string;
  predictionsPath: string;
  /** The name or path of the model that makes the labels. */
  labeller: string | undefined;
}

export interface JobOutcome extends Pick<WireJob, 'evaluation' | 'comparison'> {
  model: Pick<ModelRecord, 'algorithm' | 'streamable'> | undefined;
}

export type JobMessage = Pick<WireJob, 'stage' | 'progress'> | JobOutcome;

/** The share of the whole that is done when only the predictions are left. */
const TRAINED = 0.75;

function send(message: JobMessage): void {
  parentPort?.postMessage(message);
}

const progress: Progress = (stage, done) => send({ stage, progress: done });

async function run({
  request,
  file,
  unpackedLimit,
  modelPath,
  predictionsPath,
  labeller,
}: JobTask): Promise<JobOutcome> {
  const { kind, textColumn, labelColumn, folds } = request;
  let rejected = 0;
  async function* read({ keepCells }: { keepCells: boolean }): AsyncIterable<RowBatch> {
    const reader = new PostReader({ ...WITHOUT_TIMES, textColumn, labelColumn, keepCells, unpackedLimit });
    const input = await openInput(file, 'the file');
    for await (const batch of reader.read(input))
      yield { ...batch, fraction: reader.tally.rows > 0 ? input.fraction : 0 };
    rejected = reader.tally.rejected;
  }

  const compare = kind === 'compare';
  const options = { ...request, labelWith: labeller, compare, folds: compare ? folds : undefined };
  const { model, result = null } = await trainOnRows(read, options, spanOf(progress, 0, compare ? 1 : TRAINED));
  const evaluations = result?.kind === 'comparison' ? result.results.map((each) => each.evaluation) : [result];
  if (rejected > 0)
    for (const each of evaluations) each?.notes.push(`${count(rejected)} of the file could not be read.`);
  if (result?.kind === 'comparison') return { model: undefined, evaluation: null, comparison: result };
  if (!model) throw new Error('Training made no model.');

  await writeFile(modelPath, encodeModel(model));
  const rows = watched(read({ keepCells: true }), 'Writing the predictions', spanOf(progress, TRAINED, 1));
  await writeFile(predictionsPath, predictionCsv(trainedPredictor('model', model), rows));
  const facts = { algorithm: model.algorithm, streamable: !whyNotStreamable(model) };
  return { model: facts, evaluation: result, comparison: null };
}

send(await run(workerData as JobTask));

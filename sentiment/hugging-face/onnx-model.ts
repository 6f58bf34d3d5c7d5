import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { ModelPlan } from './model-plan.ts';
import { requireRuntime } from './runtime.ts';
import { loadEncoder } from './text-encoder.ts';

interface Tensor {
  type: string;
  dims: number[];
  data: ArrayLike<number>;
}

interface Session {
  inputMetadata: Array<{ name: string; type: string }>;
  outputNames: string[];
  run(inputs: Record<string, Tensor>, outputs: string[]): Promise<Record<string, Tensor>>;
}

interface OnnxRuntime {
  InferenceSession: { create(path: string, options: object): Promise<Session> };
  Tensor: new (type: string, data: number[], dims: number[]) => Tensor;
}

/** In one run, padding included. */
const BATCH_TOKENS = 1000;
const MOST_THREADS = 4;

/** The value of each known input at a place in a padded row of ids. */
const INPUTS: Record<string, (ids: number[], at: number, padId: number) => number> = {
  input_ids: (ids, at, padId) => ids[at] ?? padId,
  attention_mask: (ids, at) => Number(at < ids.length),
  token_type_ids: () => 0,
  position_ids: (_, at) => at,
};

function threadCount(): number {
  const wanted = Number(process.env.TAGPULSE_HF_THREADS || Math.min(MOST_THREADS, availableParallelism() - 1) || 1);
  if (Number.isInteger(wanted) && wanted >= 1) return wanted;
  throw new Error('TAGPULSE_HF_THREADS must be a whole number above 0');
}

/** The rows' numbers in batches of like length, so that little is spent on padding. */
export function batchesOf(rows: readonly number[][], canPad: boolean): number[][] {
  const batches: number[][] = [];
  for (const row of [...rows.keys()].sort((a, b) => rows[a].length - rows[b].length)) {
    const batch = batches.at(-1);
    const { length } = rows[row];
    const fits = batch && (batch.length + 1) * length <= BATCH_TOKENS && (canPad || rows[batch[0]].length === length);
    if (fits) batch.push(row);
    else batches.push([row]);
  }
  return batches;
}

/** Gives the function from texts to their logits. Both block the thread. */
export async function loadOnnxModel(
  folder: string,
  plan: ModelPlan,
): Promise<(texts: string[]) => Promise<number[][]>> {
  const encode = loadEncoder(folder, plan);
  const { InferenceSession, Tensor } = requireRuntime<OnnxRuntime>('onnxruntime-node');
  const session = await InferenceSession.create(join(folder, plan.graph), {
    intraOpNumThreads: threadCount(),
    // Its errors are thrown as well, and threads that spin would slow the counting.
    logSeverityLevel: 4,
    extra: { session: { intra_op: { allow_spinning: '0' } } },
  });
  const unknown = session.inputMetadata.find(({ name }) => !Object.hasOwn(INPUTS, name));
  if (unknown) throw new Error(`it needs the input "${unknown.name}", which a text classifier does not`);
  const canPad = session.inputMetadata.some(({ name }) => name === 'attention_mask');
  const output = session.outputNames.includes('logits') ? 'logits' : session.outputNames[0];
  const classes = plan.sentiments.length;

  async function run(rows: number[][]): Promise<number[][]> {
    const width = Math.max(1, ...rows.map((ids) => ids.length));
    const inputs = session.inputMetadata.map(({ name, type }) => {
      const values = rows.flatMap((ids) => Array.from({ length: width }, (_, at) => INPUTS[name](ids, at, plan.padId)));
      return [name, new Tensor(type, values, [rows.length, width])];
    });
    const { type, dims, data } = (await session.run(Object.fromEntries(inputs), [output]))[output];
    if (dims.join() !== [rows.length, classes].join()) {
      throw new Error(`its output "${output}" is not one number for each of its ${classes} labels`);
    }
    if (type !== 'float32') throw new Error(`its output is ${type}, not float32. Choose another file with ",file="`);
    const logits = Array.from(data);
    if (!logits.every(Number.isFinite)) throw new Error('it gave a value that is not a number');
    return rows.map((_, row) => logits.slice(row * classes, (row + 1) * classes));
  }

  return async (texts) => {
    const rows = texts.map(encode);
    const logits: number[][] = [];
    for (const batch of batchesOf(rows, canPad)) {
      for (const [at, values] of (await run(batch.map((row) => rows[row]))).entries()) logits[batch[at]] = values;
    }
    return logits;
  };
}

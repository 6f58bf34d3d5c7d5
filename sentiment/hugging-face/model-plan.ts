import { readFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../core/base/errors.ts';
import type { Sentiment } from '../../core/ports/scorer.ts';
import { baseLanguage } from '../../core/text/language-codes.ts';
import { sentimentsOf } from './labels.ts';
import type { ModelFiles } from './model-files.ts';
import { type ModelName, modelError } from './model-name.ts';

const USUAL_GRAPHS = ['onnx/model.onnx', 'model.onnx', 'onnx/model_quantized.onnx', 'model_quantized.onnx'];
/** Attention costs the square of the length, and a post's mood is plain by then. */
const MOST_TOKENS = 512;
/** These number their positions from 2. */
const ROBERTA_FAMILY = /roberta|camembert|mpnet|longformer|xmod|data2vec|ibert|luke/;

const configSchema = z.object({
  architectures: z.array(z.string()).nullish(),
  model_type: z.string().nullish(),
  id2label: z.record(z.string(), z.coerce.string()).nullish(),
  max_position_embeddings: z.number().nullish(),
  pad_token_id: z.number().nullish(),
});
type Config = z.infer<typeof configSchema>;

/** All that running a model takes. Paths are from the model's folder. */
export interface ModelPlan {
  graph: string;
  /** The weights that a large graph keeps beside it. */
  weights: string[];
  tokenizer: string;
  tokenizerConfig?: string;
  mostTokens: number;
  padId: number;
  /** For each of the model's outputs. */
  sentiments: Sentiment[];
  /** Empty if it states none. */
  languages: string[];
}

function needsExport({ name, origin }: ModelFiles, lack: string): Error {
  return modelError(
    `${name} has ${lack}. Export it with Python, then use --model exported-model:\n` +
      `  pip install "optimum-onnx[onnxruntime]"\n` +
      `  optimum-cli export onnx --task text-classification --model ${/\s/.test(origin) ? `"${origin}"` : origin} exported-model`,
  );
}

function chooseGraph({ name, paths }: ModelFiles, wanted: string | undefined): string | undefined {
  const graphs = paths.filter((path) => path.endsWith('.onnx')).sort();
  if (graphs.length === 0 || wanted === undefined)
    return USUAL_GRAPHS.find((path) => graphs.includes(path)) ?? graphs[0];
  if (graphs.includes(wanted)) return wanted;
  throw modelError(`${name} has no file "${wanted}". It has ${graphs.join(', ')}.`);
}

async function readConfig(files: ModelFiles, path: string | undefined, signal?: AbortSignal): Promise<Config> {
  if (!path) throw modelError(`${files.name} has no config.json, so it is not a Hugging Face model.`);
  await files.fetch([path], { signal });
  try {
    return configSchema.parse(JSON.parse(await readFile(join(files.folder, path), 'utf8')));
  } catch (error) {
    const reason = error instanceof z.ZodError ? `"${error.issues[0].path.join('.')}" is wrong` : messageOf(error);
    throw modelError(`Cannot read the config.json of ${files.name}: ${reason}`, error);
  }
}

function mapLabels(own: string[], { source, labels }: ModelName): Sentiment[] {
  const sentiments = sentimentsOf(labels ?? own);
  if (sentiments?.length === own.length && sentiments.includes('negative') && sentiments.includes('positive')) {
    return sentiments;
  }
  const example = own.map((_, at) => ['negative', 'neutral', 'positive'][Math.sign(2 * at + 1 - own.length) + 1]);
  const problem = labels
    ? `"labels=${labels.join('+')}" does not fit`
    : 'It is not clear which sentiments are meant by';
  throw modelError(
    `${problem} the model's ${own.length} labels: ${own.slice(0, 30).join(', ')}. ` +
      'Look them up on its card, and add negative, neutral or positive for each, in that order, to its name:\n' +
      `  ${source},labels=${example.join('+')}`,
  );
}

function chooseLanguages(stated: string[], { languages }: ModelName): string[] {
  if (languages?.join() === 'all') return [];
  const unknown = languages?.find((code) => !baseLanguage(code));
  if (unknown !== undefined)
    throw modelError(`"${unknown}" is not a language. Write languages=en+es or languages=all.`);
  return (languages ?? stated).flatMap((code) => (code === 'multilingual' ? [] : (baseLanguage(code) ?? [])));
}

/** Reads only config.json, so that a model which cannot be used is refused before its weights are fetched. */
export async function planModel(files: ModelFiles, name: ModelName, signal?: AbortSignal): Promise<ModelPlan> {
  const graph = chooseGraph(files, name.file);
  const find = (file: string): string | undefined =>
    [file, posix.join(posix.dirname(graph ?? ''), file)].find((path) => files.paths.includes(path));
  const config = await readConfig(files, find('config.json'), signal);
  // transformers leaves the labels out of the file if they are these two.
  const labels = Object.values(config.id2label ?? ['LABEL_0', 'LABEL_1']);
  const architecture = config.architectures?.[0];
  if (architecture && !architecture.includes('SequenceClassification') && !sentimentsOf(name.labels ?? labels)) {
    throw modelError(`${files.name} is not a text classifier, but a ${architecture}. Choose a model for sentiment.`);
  }
  if (labels.length < 2) throw modelError(`${files.name} gives one number, not the chances of sentiments.`);
  if (!graph) throw needsExport(files, 'no ONNX file');
  const tokenizer = find('tokenizer.json');
  if (!tokenizer) throw needsExport(files, 'no tokenizer.json');
  const positions = config.max_position_embeddings ?? Number.POSITIVE_INFINITY;
  return {
    graph,
    weights: files.paths.filter((path) => path.startsWith(graph) && /^[._]data/.test(path.slice(graph.length))),
    tokenizer,
    tokenizerConfig: find('tokenizer_config.json'),
    mostTokens: Math.min(MOST_TOKENS, positions - (ROBERTA_FAMILY.test(config.model_type ?? '') ? 2 : 0)),
    padId: config.pad_token_id ?? 0,
    sentiments: mapLabels(labels, name),
    languages: chooseLanguages(files.languages, name),
  };
}

import { z } from 'zod';
import { ALGORITHMS, type Algorithm, LABEL_KINDS, TRAINING_RANGES } from '../settings/training-options.ts';
import { isoTimeSchema } from './common.ts';

export { ALGORITHMS, type Algorithm };

const notesSchema = z.array(z.string()).describe('What was assumed about the labels, and which rows were left out');

const classResultSchema = z.object({
  label: z.string(),
  support: z.number().describe('Scored rows that have this label'),
  precision: z.number(),
  recall: z.number(),
  f1: z.number(),
  auc: z.number().nullable().describe('This class against the rest; null unless both have rows'),
  roc: z.array(z.array(z.number())).describe('Pairs of false and true positive rate, thinned for drawing'),
});
export type ClassResult = z.infer<typeof classResultSchema>;

const classificationSchema = z.object({
  kind: z.literal('classification'),
  rows: z.number().describe('Rows scored'),
  skipped: z.number().describe('Rows left out; `notes` says why'),
  accuracy: z.number().optional().describe('From 0 to 1, like all rates here'),
  agreement: z.number().optional().describe('Takes the place of `accuracy` when a model made the labels'),
  baseline: z.number().describe('The share of the commonest label'),
  macroRecall: z.number(),
  macroF1: z.number(),
  auc: z.number().nullable().describe('The mean over the classes'),
  classes: z.array(classResultSchema),
  confusion: z
    .array(z.array(z.number()))
    .describe('Rows are labels and columns predictions, in the order of `classes`'),
  notes: notesSchema,
});
export type Classification = z.infer<typeof classificationSchema>;

const errorsSchema = z.object({ rmse: z.number(), mae: z.number(), r2: z.number() });
export type RegressionErrors = z.infer<typeof errorsSchema>;

const regressionSchema = errorsSchema.extend({
  kind: z.literal('regression'),
  rows: z.number(),
  skipped: z.number(),
  baseline: errorsSchema.describe('Always predicting the mean of the training rows'),
  points: z.array(z.array(z.number())).describe('A sample of pairs of actual and predicted value'),
  notes: notesSchema,
});
export type Regression = z.infer<typeof regressionSchema>;

export const evaluationSchema = z.discriminatedUnion('kind', [classificationSchema, regressionSchema]);
export type Evaluation = z.infer<typeof evaluationSchema>;

export const comparisonSchema = z.object({
  kind: z.literal('comparison'),
  folds: z.number(),
  results: z
    .array(
      z.object({
        algorithm: z.enum(ALGORITHMS),
        stem: z.boolean(),
        foldScores: z.array(z.number()).describe("Each fold's accuracy, agreement or RMSE"),
        evaluation: evaluationSchema.describe('Over all rows, each predicted by the model that did not see it'),
      }),
    )
    .describe('Best first'),
});
export type Comparison = z.infer<typeof comparisonSchema>;

const downloadSchema = z.object({
  stage: z.string().describe('What is being fetched, in words'),
  progress: z.number().describe('Of that, from 0 to 1'),
  error: z.string().nullable().describe('Why the download ended, or the model cannot be used'),
});
export type WireDownload = z.infer<typeof downloadSchema>;

export const modelSchema = z.object({
  id: z.string().describe('`default`, `afinn`, `hf:OWNER/NAME`, or the id of the job that trained it'),
  name: z.string(),
  builtIn: z.boolean(),
  active: z.boolean().describe('Whether it scores new posts. None is while `serve --model FILE` decides'),
  streamable: z.boolean().describe('Whether it gives sentiment from text alone, and so can be made active'),
  algorithm: z.enum(ALGORITHMS).nullable(),
  createdAt: isoTimeSchema.nullable(),
  evaluation: evaluationSchema.nullable().describe('On the rows held out from its training'),
  revision: z.string().optional().describe('The commit of a Hugging Face model that is ready'),
  download: downloadSchema.optional().describe('While a Hugging Face model is not ready'),
});
export type WireModel = z.infer<typeof modelSchema>;

/**
 * GET /api/models: the built-in ones, then the newest first. Announced as `models`, `hub-models` and `settings`.
 * GET /api/models/:id/file downloads a trained one, and DELETE /api/models/:id removes it unless it is active.
 */
export const modelListSchema = z.array(modelSchema);

const modelIdSchema = z.string().max(500);

/** POST /api/models starts to download a Hugging Face model, and answers 202 with the list. */
export const newModelSchema = z.object({ id: modelIdSchema.describe('hf:OWNER/NAME') });

/**
 * PUT /api/models/active, which answers with the list. Null leaves the choice to `serve --model`.
 * A Hugging Face model that is new is downloaded first.
 */
export const activeModelSchema = z.object({ id: modelIdSchema.nullable() });

export const idParamsSchema = z.object({ id: z.string() });

/** POST /api/training/files?name=NAME, with the file as the body or in a multipart form. Answers 201. */
export const trainingFileSchema = z.object({
  id: z.string(),
  name: z.string(),
  columns: z.array(z.string()),
  textColumn: z.string().nullable(),
  labelColumn: z.string().nullable().describe('Null if none was recognised: choose one, or set `labelWith`'),
  rows: z.array(z.array(z.string())).describe('The first rows, in the order of `columns`'),
});
export type WireTrainingFile = z.infer<typeof trainingFileSchema>;
export const trainingFileQuerySchema = z.object({ name: z.string().min(1).max(255).optional() });

function wholeWithin([least, most]: readonly [number, number]): z.ZodOptional<z.ZodInt> {
  return z.int().min(least).max(most).optional();
}

const columnSchema = z.string().min(1).max(200);

/** POST /api/training/jobs, which answers 202 with the job. Only `train` makes a model. Options are as on the command line. */
export const newJobSchema = z
  .object({
    kind: z.enum(['train', 'compare']),
    fileId: z.string(),
    name: z.string().trim().min(1).max(200).optional().describe("By default, the file's"),
    textColumn: columnSchema.optional(),
    labelColumn: columnSchema.optional(),
    labelKind: z.enum(LABEL_KINDS).optional(),
    labelWith: z.string().optional().describe('The id of a model that labels the rows'),
    featureColumns: z.array(columnSchema).max(50).optional(),
    algorithm: z.enum(ALGORITHMS).optional(),
    stem: z.boolean().optional(),
    stopWords: z.boolean().optional(),
    tfidf: z.boolean().optional(),
    ngrams: wholeWithin(TRAINING_RANGES.ngrams),
    maxFeatures: wholeWithin(TRAINING_RANGES.maxFeatures),
    maxDepth: wholeWithin(TRAINING_RANGES.maxDepth),
    split: z.number().gt(0).lt(1).optional().describe('The share of rows to train on'),
    folds: wholeWithin(TRAINING_RANGES.folds).describe('For `compare`'),
    seed: wholeWithin(TRAINING_RANGES.seed),
  })
  .strict();
export type NewJob = z.infer<typeof newJobSchema>;

export const jobSchema = z.object({
  id: z.string(),
  kind: z.enum(['train', 'compare']),
  name: z.string(),
  state: z.enum(['queued', 'running', 'done', 'failed']),
  stage: z.string().describe('What it is doing, in words'),
  progress: z.number().describe('From 0 to 1'),
  error: z.string().nullable(),
  createdAt: isoTimeSchema,
  modelId: z.string().nullable(),
  evaluation: evaluationSchema.nullable(),
  comparison: comparisonSchema.nullable(),
});
export type WireJob = z.infer<typeof jobSchema>;

/**
 * GET /api/training/jobs, newest first, and GET /api/training/jobs/:id. Announced as `training-jobs`, progress too.
 * DELETE /api/training/jobs/:id stops and forgets a job, and keeps its model. Downloads of a job that is done:
 * GET /api/training/jobs/:id/report (HTML) and, for `train`, GET /api/training/jobs/:id/predictions (CSV).
 */
export const jobListSchema = z.array(jobSchema);

import { z } from 'zod';
import { TagpulseError } from '../../core/base/errors.ts';
import {
  idParamsSchema,
  jobListSchema,
  jobSchema,
  newJobSchema,
  trainingFileQuerySchema,
  trainingFileSchema,
} from '../../core/wire/models.ts';
import { htmlReport } from '../../sentiment/learn/report/html.ts';
import { isUnfinished } from '../../training/job-list.ts';
import type { Training } from '../../training/job-runner.ts';
import { describeUpload } from '../../training/training-uploads.ts';
import type { Routes } from '../app-type.ts';
import { attach, sendFile } from './models-download.ts';
import { leaveBodiesUnread, receiveUpload } from './replays-upload-body.ts';

export function trainingFileRoutes({ uploads }: Training): Routes {
  return (app) => {
    leaveBodiesUnread(app);

    app.post(
      '/api/training/files',
      {
        schema: {
          summary: 'Upload a file to train on, as the body or in a multipart form',
          querystring: trainingFileQuerySchema,
          response: { 201: trainingFileSchema },
        },
      },
      async ({ raw, query }, reply) => {
        const { upload } = await receiveUpload(raw, uploads, query.name);
        const file = await describeUpload(uploads, upload).catch(async (error: unknown) => {
          await uploads.remove(upload.id);
          throw error;
        });
        return reply.code(201).send(file);
      },
    );
  };
}

export function trainingJobRoutes({ jobs, models, uploads }: Training): Routes {
  return (app) => {
    app.post(
      '/api/training/jobs',
      {
        schema: {
          summary: 'Train a model, or compare the algorithms, in the background',
          body: newJobSchema,
          response: { 202: jobSchema },
        },
      },
      async ({ body }, reply) => {
        const file = await uploads.require(body.fileId);
        if (body.labelWith !== undefined) await models.assertExists(body.labelWith);
        if (body.kind === 'train') await models.checkRoom((await jobs.all()).filter(isUnfinished).length + 1);
        return reply.code(202).send(await jobs.add(body, body.name ?? file.name));
      },
    );

    app.get(
      '/api/training/jobs',
      { schema: { summary: 'List the training jobs, newest first', response: { 200: jobListSchema } } },
      () => jobs.all(),
    );

    app.get(
      '/api/training/jobs/:id',
      { schema: { summary: "Read a job's progress or results", params: idParamsSchema, response: { 200: jobSchema } } },
      ({ params: { id } }) => jobs.get(id),
    );

    app.delete(
      '/api/training/jobs/:id',
      {
        schema: {
          summary: 'Stop and forget a job; its model stays',
          params: idParamsSchema,
          response: { 204: z.null() },
        },
      },
      async ({ params: { id } }, reply) => {
        await jobs.remove(await jobs.get(id));
        return reply.code(204).send(null);
      },
    );

    app.get(
      '/api/training/jobs/:id/report',
      { schema: { summary: "Download a job's results as an HTML page", params: idParamsSchema } },
      async ({ params: { id } }, reply) => {
        const { name, evaluation, comparison } = await jobs.get(id);
        const result = comparison ?? evaluation;
        if (!result) throw new TagpulseError('conflict', `The job "${name}" has no results.`);
        return attach(reply, name, '-report.html').send(htmlReport(name, result));
      },
    );

    app.get(
      '/api/training/jobs/:id/predictions',
      { schema: { summary: "Download the file's rows as CSV, with the model's predictions", params: idParamsSchema } },
      async ({ params: { id } }, reply) => {
        const { name, modelId } = await jobs.get(id);
        if (!modelId)
          throw new TagpulseError('conflict', `The job "${name}" has made no model, so it has no predictions.`);
        return sendFile(reply, await jobs.holdPredictions(id), name, '-predictions.csv');
      },
    );
  };
}

import { z } from 'zod';
import { activeModelSchema, idParamsSchema, modelListSchema, newModelSchema } from '../../core/wire/models.ts';
import type { ModelLibrary } from '../../training/model-library.ts';
import type { Routes } from '../app-type.ts';
import { sendFile } from './models-download.ts';

export function modelRoutes(models: ModelLibrary): Routes {
  return (app) => {
    app.get(
      '/api/models',
      { schema: { summary: 'List the built-in, trained and Hugging Face models', response: { 200: modelListSchema } } },
      () => models.list(),
    );

    app.post(
      '/api/models',
      {
        schema: {
          summary: 'Download a Hugging Face model in the background',
          body: newModelSchema,
          response: { 202: modelListSchema },
        },
      },
      async ({ body: { id } }, reply) => {
        await models.download(id);
        return reply.code(202).send(await models.list());
      },
    );

    app.put(
      '/api/models/active',
      {
        schema: {
          summary: 'Choose the model that scores later posts',
          body: activeModelSchema,
          response: { 200: modelListSchema },
        },
      },
      async ({ body: { id } }) => {
        await models.activate(id ?? undefined);
        return models.list();
      },
    );

    app.get(
      '/api/models/:id/file',
      { schema: { summary: 'Download a trained model', params: idParamsSchema } },
      async ({ params: { id } }, reply) => {
        const { name } = await models.trained(id);
        return sendFile(reply, await models.hold(id), name, '.model');
      },
    );

    app.delete(
      '/api/models/:id',
      {
        schema: {
          summary: 'Delete a trained or Hugging Face model',
          params: idParamsSchema,
          response: { 204: z.null() },
        },
      },
      async ({ params: { id } }, reply) => {
        await models.remove(id);
        return reply.code(204).send(null);
      },
    );
  };
}

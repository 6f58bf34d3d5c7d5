import { z } from 'zod';
import { changeTag, createTag, removeTag, requireTag, toWireTag } from '../../core/settings/tags.ts';
import { errorSchema } from '../../core/wire/common.ts';
import { newTagSchema, tagChangeSchema, tagListSchema, tagSchema } from '../../core/wire/tags.ts';
import type { Routes } from '../app-type.ts';
import type { ApiContext } from '../context.ts';

const params = z.object({ id: z.string() });

export function tagRoutes({ settings, store }: ApiContext): Routes {
  return (app) => {
    app.get('/api/tags', { schema: { summary: 'List the tags', response: { 200: tagListSchema } } }, async () =>
      (await settings.read()).tags.map(toWireTag),
    );

    app.get(
      '/api/tags/:id',
      { schema: { summary: 'Read a tag', params, response: { 200: tagSchema, 404: errorSchema } } },
      async (request) => toWireTag(requireTag(await settings.read(), request.params.id)),
    );

    app.post(
      '/api/tags',
      { schema: { summary: 'Track a query', body: newTagSchema, response: { 201: tagSchema, 400: errorSchema } } },
      async (request, reply) => reply.status(201).send(toWireTag(await createTag(settings, request.body))),
    );

    const response = { 200: tagSchema, 400: errorSchema, 404: errorSchema };
    app.patch(
      '/api/tags/:id',
      { schema: { summary: 'Rename, hide or edit a tag', params, body: tagChangeSchema, response } },
      async (request) => {
        const { before, after } = await changeTag(settings, request.params.id, request.body);
        if (after.series !== before.series) await store.dropSeries(before.series);
        return toWireTag(after);
      },
    );

    app.delete(
      '/api/tags/:id',
      { schema: { summary: 'Remove a tag and its windows', params } },
      async (request, reply) => {
        await store.dropSeries((await removeTag(settings, request.params.id)).series);
        return reply.status(204).send();
      },
    );
  };
}

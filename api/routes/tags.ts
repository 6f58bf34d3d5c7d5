import { z } from 'zod';
import { toIso } from '../../core/base/time.ts';
import { RESTORABLE_MS, removeTag, restoreTag } from '../../core/settings/removed-tags.ts';
import { changeTag, createTag, requireTag, toWireTag } from '../../core/settings/tags.ts';
import { errorSchema } from '../../core/wire/common.ts';
import { newTagSchema, removedTagListSchema, tagChangeSchema, tagListSchema, tagSchema } from '../../core/wire/tags.ts';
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
      async (request) => toWireTag(await changeTag(settings, request.params.id, request.body)),
    );

    app.delete(
      '/api/tags/:id',
      { schema: { summary: 'Remove a tag, which can be undone for a day', params } },
      async (request, reply) => {
        await removeTag(store, settings, request.params.id);
        return reply.status(204).send();
      },
    );

    app.post(
      '/api/tags/:id/restore',
      { schema: { summary: 'Bring a removed tag back, with its windows and alert rule', params, response } },
      async (request) => toWireTag(await restoreTag(store, settings, request.params.id)),
    );

    app.get(
      '/api/removed-tags',
      {
        schema: {
          summary: 'List the tags that can be restored, latest first',
          response: { 200: removedTagListSchema },
        },
      },
      async () =>
        (await settings.read()).removedTags.toReversed().map((tag) => ({
          ...toWireTag(tag),
          removedAt: toIso(tag.removedAt),
          restorableUntil: toIso(tag.removedAt + RESTORABLE_MS),
        })),
    );
  };
}

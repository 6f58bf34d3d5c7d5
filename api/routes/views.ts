import { z } from 'zod';
import { TagpulseError } from '../../core/base/errors.ts';
import { toIso } from '../../core/base/time.ts';
import { type SavedView, SavedViews } from '../../core/documents/saved-views.ts';
import type { Tag } from '../../core/settings/settings.ts';
import { countsIn } from '../../core/settings/tag-scope.ts';
import { requireTag } from '../../core/settings/tags.ts';
import { LIVE_STREAM, requireStream } from '../../core/streams/stream.ts';
import { errorSchema } from '../../core/wire/common.ts';
import { newViewSchema, viewChangeSchema, viewListSchema, viewSchema, type WireView } from '../../core/wire/views.ts';
import type { Routes } from '../app-type.ts';
import type { ApiContext } from '../context.ts';

const params = z.object({ id: z.string() });
const errors = { 400: errorSchema, 404: errorSchema, 409: errorSchema };

/** Names without Latin letters all get ids such as `tag-2`, which pass to an unrelated tag once they are free. */
function isSameTag(saved: SavedView['tags'][number], tag: Tag): boolean {
  if (saved.id !== tag.id) return false;
  return !/^tag(-\d+)?$/.test(tag.id) || saved.name === tag.name || saved.query === tag.query;
}

export function viewRoutes({ settings, store }: ApiContext): Routes {
  const views = new SavedViews(store);

  async function toWireViews(saved: SavedView[]): Promise<WireView[]> {
    const [{ tags }, streams] = await Promise.all([settings.read(), store.streams()]);
    const byId = new Map(tags.map((tag) => [tag.id, tag]));
    return saved.map(({ range, ...view }) => ({
      ...view,
      // `live` is there to be watched before its first post.
      streamGone: view.stream !== LIVE_STREAM && !streams.some(({ name }) => name === view.stream),
      tags: view.tags.map((old) => {
        const tag = byId.get(old.id);
        const isThere = tag && isSameTag(old, tag) && countsIn(tag, view.stream);
        return { id: old.id, name: isThere ? tag.name : old.name, gone: !isThere };
      }),
      range: typeof range === 'string' ? range : { from: toIso(range.from), to: toIso(range.to) },
    }));
  }

  return (app) => {
    app.get(
      '/api/views',
      { schema: { summary: 'List the saved views', response: { 200: viewListSchema } } },
      async () => toWireViews(await views.all()),
    );

    app.post(
      '/api/views',
      {
        schema: {
          summary: 'Save a stream, tags and range under a name',
          body: newViewSchema,
          response: { 201: viewSchema, ...errors },
        },
      },
      async ({ body }, reply) => {
        const { stream, range } = body;
        if (stream !== LIVE_STREAM) await requireStream(store, stream);
        if (typeof range === 'object' && range.from >= range.to)
          throw new TagpulseError('invalid_request', '"from" must be before "to"');
        const current = await settings.read();
        const tags = [...new Set(body.tags)].map((id) => {
          const tag = requireTag(current, id);
          if (countsIn(tag, stream)) return { id, name: tag.name, query: tag.query };
          throw new TagpulseError('invalid_request', `The tag "${id}" does not count in "${stream}"`);
        });
        const [view] = await toWireViews([await views.create({ ...body, tags })]);
        return reply.status(201).send(view);
      },
    );

    app.patch(
      '/api/views/:id',
      {
        schema: { summary: 'Rename a view', params, body: viewChangeSchema, response: { 200: viewSchema, ...errors } },
      },
      async ({ params: { id }, body }) => (await toWireViews([await views.rename(id, body.name)]))[0],
    );

    app.delete(
      '/api/views/:id',
      { schema: { summary: 'Remove a view', params } },
      async ({ params: { id } }, reply) => {
        await views.remove(id);
        return reply.status(204).send();
      },
    );
  };
}

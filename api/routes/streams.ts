import { deleteStream } from '../../core/streams/delete-stream.ts';
import { requireStream } from '../../core/streams/stream.ts';
import { errorSchema, streamParamsSchema as params } from '../../core/wire/common.ts';
import { streamListSchema, streamSchema } from '../../core/wire/streams.ts';
import type { Routes } from '../app-type.ts';
import type { ApiContext } from '../context.ts';
import { toWireStream } from '../wire-stream.ts';

export function streamRoutes({ log, store, settings }: ApiContext): Routes {
  return (app) => {
    app.get(
      '/api/streams',
      { schema: { summary: 'List the streams', response: { 200: streamListSchema } } },
      async () => (await store.streams()).map(toWireStream),
    );

    app.get(
      '/api/streams/:stream',
      { schema: { summary: 'Read a stream', params, response: { 200: streamSchema, 404: errorSchema } } },
      async (request) => toWireStream(await requireStream(store, request.params.stream)),
    );

    app.delete(
      '/api/streams/:stream',
      { schema: { summary: 'Delete a stream and all that it stored', params } },
      async (request, reply) => {
        const { name } = await requireStream(store, request.params.stream);
        await deleteStream(name, log, store, settings);
        return reply.status(204).send();
      },
    );
  };
}

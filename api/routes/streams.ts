import { deleteStream } from '../../core/streams/delete-stream.ts';
import { requireStream } from '../../core/streams/stream.ts';
import { forgetUntimed } from '../../core/streams/untimed.ts';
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
      async () => Promise.all((await store.streams()).map((stream) => toWireStream(store, stream))),
    );

    app.get(
      '/api/streams/:stream',
      { schema: { summary: 'Read a stream', params, response: { 200: streamSchema, 404: errorSchema } } },
      async (request) => toWireStream(store, await requireStream(store, request.params.stream)),
    );

    app.delete(
      '/api/streams/:stream',
      { schema: { summary: 'Delete a stream and all that it stored', params } },
      async (request, reply) => {
        const { name } = await requireStream(store, request.params.stream);
        await deleteStream(name, log, store, settings);
        await forgetUntimed(store, name);
        return reply.status(204).send();
      },
    );
  };
}

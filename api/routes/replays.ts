import { TagpulseError } from '../../core/base/errors.ts';
import { errorSchema } from '../../core/wire/common.ts';
import {
  bookmarkParamsSchema,
  markChangesSchema,
  marksSchema,
  idParamsSchema as params,
  replayListSchema,
  replayReportSchema,
  replaySchema,
} from '../../core/wire/replays.ts';
import type { MarkShelf } from '../../producer/replay/bookmark.ts';
import { type Replay, type ReplayStore, toWireReplay } from '../../producer/replay/replay-store.ts';
import type { Uploads } from '../../producer/replay/uploads.ts';
import type { Routes } from '../app-type.ts';

const response = { 200: replaySchema, 404: errorSchema, 409: errorSchema };

export function replayRoutes(uploads: Uploads, replays: ReplayStore): Routes {
  const controls: Array<[action: string, summary: string, change: (id: string) => Promise<Replay>]> = [
    ['pause', 'Pause a replay', (id) => replays.setPaused(id, true)],
    ['resume', 'Resume a paused replay', (id) => replays.setPaused(id, false)],
    ['stop', 'Stop a replay; what it has sent stays counted', (id) => replays.stop(id)],
  ];

  return (app) => {
    app.get(
      '/api/replays',
      { schema: { summary: 'List the replays, newest first', response: { 200: replayListSchema } } },
      async () => (await replays.all()).map(toWireReplay),
    );

    app.get('/api/replays/:id', { schema: { summary: 'Read a replay', params, response } }, async (request) =>
      toWireReplay(await replays.require(request.params.id)),
    );

    for (const [action, summary, change] of controls) {
      app.post(`/api/replays/:id/${action}`, { schema: { summary, params, response } }, async (request) =>
        toWireReplay(await change(request.params.id)),
      );
    }

    app.delete(
      '/api/replays/:id',
      { schema: { summary: 'Stop a replay and take it off the list', params } },
      async (request, reply) => {
        const { id } = await replays.require(request.params.id);
        await replays.delete(id);
        await uploads.remove(id);
        return reply.status(204).send();
      },
    );

    const bookmarkPath = '/api/replays/:id/bookmarks/:key';
    const shelfOf = async (id: string): Promise<MarkShelf> => replays.bookmarks.shelfOf(await replays.require(id));
    app.get(
      bookmarkPath,
      {
        schema: {
          summary: "Read how much of a file a replay's stream has",
          params: bookmarkParamsSchema,
          response: { 200: marksSchema, 404: errorSchema },
        },
      },
      async ({ params: { id, key } }) => (await shelfOf(id)).marks(key),
    );
    app.patch(
      bookmarkPath,
      {
        schema: {
          summary: 'Note how much of a file a client has sent',
          params: bookmarkParamsSchema,
          body: markChangesSchema,
        },
      },
      async ({ params: { id, key }, body }) => {
        await (await shelfOf(id)).changeMarks(key, body);
        return {};
      },
    );

    app.put(
      '/api/replays/:id',
      {
        schema: {
          summary: 'Report on a replay whose posts the client sends itself',
          params,
          body: replayReportSchema,
          response,
        },
      },
      async ({ params: { id }, body, headers }) => {
        const { name, stream, sendAlerts, speed, rate, ...update } = body;
        // Without this condition, a report would bring back a replay that was just deleted.
        const replay = await (headers['if-match'] === '*' ? replays.require(id) : replays.get(id));
        if (replay?.origin === 'upload') throw new TagpulseError('conflict', 'The service itself plays this replay');
        if (!replay)
          await replays.create({
            id,
            name,
            stream,
            origin: 'command',
            pace: { speed, rate },
            readOptions: {},
            sendAlerts,
          });
        return toWireReplay(await replays.report(id, update));
      },
    );
  };
}

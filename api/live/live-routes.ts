import { TagpulseError } from '../../core/base/errors.ts';
import { liveQuerySchema } from '../../core/wire/live.ts';
import type { Routes } from '../app-type.ts';
import type { ApiContext } from '../context.ts';
import { LiveHub } from './live-hub.ts';

export function liveRoutes(context: ApiContext): Routes {
  return (app) => {
    const hub = new LiveHub(context);
    app.addHook('onClose', async () => hub.close());
    app.route({
      method: 'GET',
      url: '/api/live',
      schema: { summary: 'WebSocket: a snapshot, then the windows that change', querystring: liveQuerySchema },
      preHandler: async ({ query }) => hub.assertRoom(query.stream, query.step),
      wsHandler: (socket, { query }) => hub.join(socket, query.stream, query.step),
      handler: () => {
        throw new TagpulseError('invalid_request', 'Open this address as a WebSocket');
      },
    });
  };
}

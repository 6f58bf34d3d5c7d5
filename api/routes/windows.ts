import { TagpulseError } from '../../core/base/errors.ts';
import { toIso } from '../../core/base/time.ts';
import { requireTag } from '../../core/settings/tags.ts';
import { LIVE_STREAM, requireStream } from '../../core/streams/stream.ts';
import { hideDeletedSamples, readWindows } from '../../core/windows/read-windows.ts';
import { toWireWindow } from '../../core/windows/to-wire.ts';
import type { Window } from '../../core/windows/window.ts';
import { errorSchema, streamParamsSchema } from '../../core/wire/common.ts';
import { windowsPageSchema, windowsQuerySchema } from '../../core/wire/windows.ts';
import type { Routes } from '../app-type.ts';
import type { ApiContext } from '../context.ts';

const schema = {
  summary: "A tag's windows, oldest first",
  params: streamParamsSchema,
  querystring: windowsQuerySchema,
  response: { 200: windowsPageSchema, 404: errorSchema },
};

export function windowRoutes({ store, settings }: ApiContext): Routes {
  return (app) => {
    // Checking thousands of our own windows against the schema would double the time of a page.
    const serializerCompiler =
      () =>
      (page: unknown): string =>
        JSON.stringify(page);
    app.get('/api/streams/:stream/windows', { schema, serializerCompiler }, async ({ params: { stream }, query }) => {
      const { step, from, to, cursor, limit, samples } = query;
      if (from !== undefined && to !== undefined && from > to)
        throw new TagpulseError('invalid_request', '"from" is after "to"');
      const { series } = requireTag(await settings.read(), query.tag);
      if (stream !== LIVE_STREAM) await requireStream(store, stream);

      let windows: Window[] = [];
      for await (const more of readWindows(store, { stream, series, step }, { from: cursor ?? from, to })) {
        windows = windows.concat(more);
        if (windows.length > limit) break;
      }
      const page = windows.slice(0, limit);
      if (samples) await hideDeletedSamples(store, stream, page);
      const next = windows.length > limit ? toIso(windows[limit].start) : null;
      return { windows: page.map((window) => toWireWindow(window, samples)), next };
    });
  };
}

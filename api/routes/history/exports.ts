import { setImmediate as nextTurn } from 'node:timers/promises';
import { type CsvCell, csvLine } from '../../../core/csv/csv-line.ts';
import type { WindowRow } from '../../../core/ports/archive.ts';
import type { Store } from '../../../core/ports/store.ts';
import type { Tag } from '../../../core/settings/settings.ts';
import { requireTag } from '../../../core/settings/tags.ts';
import { requireStream } from '../../../core/streams/stream.ts';
import { hideDeletedSamples, readWindows, type TimeRange } from '../../../core/windows/read-windows.ts';
import type { Step } from '../../../core/windows/steps.ts';
import { toWireWindow } from '../../../core/windows/to-wire.ts';
import { streamParamsSchema } from '../../../core/wire/common.ts';
import {
  archivedPostSchema,
  type ExportFormat,
  postsExportQuerySchema,
  windowsExportQuerySchema,
} from '../../../core/wire/history.ts';
import { windowSchema } from '../../../core/wire/windows.ts';
import type { App } from '../../app-type.ts';
import { downloader } from './download.ts';
import { type HistoryOptions, requireOrdered, selectPosts, toWirePost, whileWanted } from './selection.ts';

const POST_COLUMNS = Object.keys(archivedPostSchema.shape);
const WINDOW_COLUMNS = ['tag', 'tagId', ...Object.keys(windowSchema.omit({ samples: true }).shape)];

type Row = Record<string, unknown>;

function toCell(value: unknown): CsvCell {
  return Array.isArray(value) ? value.join(' ') : (value as CsvCell);
}

async function* asText<Item>(
  format: 'csv' | 'jsonl',
  columns: readonly string[],
  batches: AsyncIterable<Item[]>,
  toRow: (item: Item) => Row,
): AsyncGenerator<string> {
  const toLine = (row: Row): string =>
    format === 'csv' ? csvLine(columns.map((name) => toCell(row[name]))) : `${JSON.stringify(row)}\n`;
  // The header waits for the first rows, so that an early failure can still be answered as an error.
  let header = format === 'csv' ? csvLine(columns) : '';
  for await (const items of batches) {
    yield header + items.map((item) => toLine(toRow(item))).join('');
    header = '';
  }
  yield header;
}

async function* windowRows(
  store: Store,
  stream: string,
  tags: readonly Tag[],
  { step, format, ...range }: TimeRange & { step: Step; format: ExportFormat },
): AsyncGenerator<WindowRow[]> {
  const withSamples = format === 'jsonl';
  for (const { id, query, series } of tags) {
    for await (const windows of readWindows(store, { stream, series, step }, range)) {
      if (withSamples) await hideDeletedSamples(store, stream, windows);
      yield windows.map((window) => ({ tag: query, tagId: id, ...toWireWindow(window, withSamples) }));
      // The embedded store answers without ever yielding.
      await nextTurn();
    }
  }
}

export function addExportRoutes(app: App, options: HistoryOptions): void {
  const { store, settings, exporter } = options;
  const download = downloader();

  app.get(
    '/api/streams/:stream/export/posts',
    {
      exposeHeadRoute: false,
      schema: {
        summary: 'Download archived posts as CSV, JSON Lines or Parquet',
        params: streamParamsSchema,
        querystring: postsExportQuerySchema,
      },
    },
    async (request, reply) => {
      const { format } = request.query;
      const selection = await selectPosts(options, request, reply);
      const content =
        format === 'parquet'
          ? exporter.postsAsParquet(selection)
          : asText(format, POST_COLUMNS, exporter.posts(selection), toWirePost);
      return download(reply, `${request.params.stream}-posts`, format, content);
    },
  );

  app.get(
    '/api/streams/:stream/export/windows',
    {
      exposeHeadRoute: false,
      schema: {
        summary: 'Download windows as CSV, JSON Lines or Parquet',
        params: streamParamsSchema,
        querystring: windowsExportQuerySchema,
      },
    },
    async ({ params: { stream }, query }, reply) => {
      await requireStream(store, stream);
      requireOrdered(query);
      const current = await settings.read();
      const tags = query.tag ? [...new Set([query.tag].flat())].map((id) => requireTag(current, id)) : current.tags;
      const rows = windowRows(store, stream, tags, query);
      const content =
        query.format === 'parquet'
          ? exporter.windowsAsParquet(rows, whileWanted(reply, options.signal))
          : asText(query.format, WINDOW_COLUMNS, rows, (row) => row);
      return download(reply, `${stream}-windows-${query.step}`, query.format, content);
    },
  );
}

import { Coverage, readLosses } from '../../../core/archive/coverage.ts';
import { toIso } from '../../../core/base/time.ts';
import type { RisingPeriod } from '../../../core/ports/archive.ts';
import { tagsIn } from '../../../core/settings/tag-scope.ts';
import { requireStream, type StreamRecord } from '../../../core/streams/stream.ts';
import type { TimeRange } from '../../../core/windows/read-windows.ts';
import { streamParamsSchema } from '../../../core/wire/common.ts';
import { rangeQuerySchema } from '../../../core/wire/history.ts';
import {
  hashtagTrendsSchema,
  rankingQuerySchema,
  shareOfVoiceSchema,
  tellingWordsQuerySchema,
  tellingWordsSchema,
} from '../../../core/wire/trends.ts';
import type { App } from '../../app-type.ts';
import { markIncomplete } from '../../incomplete.ts';
import { type HistoryContext, requireOrdered } from './context.ts';
import { answer } from './selection.ts';
import { shareOfVoice } from './share-of-voice.ts';

const RISING_SHARE = 0.2;

/** The last fifth of the range, as far as it lies between the archive's first post and its last. */
function risingPeriod(
  stream: StreamRecord,
  { from = -Infinity, to = Infinity }: TimeRange,
  expiredBefore = -Infinity,
): RisingPeriod | undefined {
  const start = Math.max(from, expiredBefore, stream.firstTime ?? Infinity);
  const end = Math.min(to, (stream.lastTime ?? -Infinity) + 1);
  if (start >= end) return undefined;
  return { since: Math.floor(end - (end - start) * RISING_SHARE), relativeLength: RISING_SHARE / (1 - RISING_SHARE) };
}

export function addTrendRoutes(app: App, context: HistoryContext): void {
  const { store, settings, reader } = context;

  app.get(
    '/api/streams/:stream/trends/hashtags',
    {
      schema: {
        summary: 'List the top and the rising hashtags, tracked or not',
        params: streamParamsSchema,
        querystring: rankingQuerySchema,
        response: { 200: hashtagTrendsSchema },
      },
    },
    ({ params: { stream }, query }, reply) =>
      answer(context, { stream, filter: query }, reply, async (selection) => {
        const record = await requireStream(store, stream);
        const period = risingPeriod(record, query, (await readLosses(store, record)).expiredBefore);
        const trends = await reader.hashtags(selection, period, query.limit);
        return { ...trends, risingSince: period ? toIso(period.since) : null };
      }),
  );

  app.get(
    '/api/streams/:stream/trends/words',
    {
      schema: {
        summary: 'List the phrases that set negative and positive posts apart',
        params: streamParamsSchema,
        querystring: tellingWordsQuerySchema,
        response: { 200: tellingWordsSchema },
      },
    },
    ({ params: { stream }, query }, reply) =>
      answer(context, { stream, filter: query }, reply, (selection) =>
        context.stories.tellingWords(selection, query.limit),
      ),
  );

  app.get(
    '/api/streams/:stream/trends/share',
    {
      schema: {
        summary: "Give each tag's share of voice",
        params: streamParamsSchema,
        querystring: rangeQuerySchema,
        response: { 200: shareOfVoiceSchema },
      },
    },
    async ({ params: { stream }, query }, reply) => {
      const record = await requireStream(store, stream);
      requireOrdered(query);
      const tags = tagsIn((await settings.read()).tags, stream);
      markIncomplete(reply, (await Coverage.read(store, record)).lacks(tags, query));
      return shareOfVoice(store, stream, tags, query);
    },
  );
}

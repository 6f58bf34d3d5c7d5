import type { z } from 'zod';
import type { PostFilter, Selection } from '../../../core/ports/archive.ts';
import { streamParamsSchema } from '../../../core/wire/common.ts';
import { postFilterSchema } from '../../../core/wire/history.ts';
import {
  authorsQuerySchema,
  authorsSchema,
  daysQuerySchema,
  daysSchema,
  fieldsSchema,
  languagesSchema,
  topicsSchema,
} from '../../../core/wire/summaries.ts';
import { rankingQuerySchema } from '../../../core/wire/trends.ts';
import type { App } from '../../app-type.ts';
import { type HistoryOptions, selectPosts } from './selection.ts';

interface Summary<Query, Answer> {
  summary: string;
  query: z.ZodType<Query>;
  response: z.ZodType<Answer>;
  answer(selection: Selection, query: Query): Promise<Answer>;
}

export function addSummaryRoutes(app: App, options: HistoryOptions): void {
  const { reader } = options;

  function add<Query extends PostFilter, Answer>(name: string, route: Summary<Query, Answer>): void {
    const { summary, query, response, answer } = route;
    app.get(
      `/api/streams/:stream/summaries/${name}`,
      {
        schema: {
          summary,
          params: streamParamsSchema,
          querystring: query as z.ZodType,
          response: { 200: response as z.ZodType },
        },
      },
      async (request, reply) => {
        const filter = request.query as Query;
        return answer(await selectPosts(options, { params: request.params, query: filter }, reply), filter);
      },
    );
  }

  add('days', {
    summary: "Give the sentiment mix of each day in the viewer's zone",
    query: daysQuerySchema,
    response: daysSchema,
    answer: (selection, { timezone }) => reader.days(selection, timezone),
  });
  add('topics', {
    summary: 'Rank topics by engagement',
    query: rankingQuerySchema,
    response: topicsSchema,
    answer: (selection, { limit }) => reader.topics(selection, limit),
  });
  add('authors', {
    summary: 'Rank authors by posts or by followers',
    query: authorsQuerySchema,
    response: authorsSchema,
    answer: (selection, { by, limit }) => reader.authors(selection, by, limit),
  });
  add('languages', {
    summary: 'Rank the declared languages',
    query: rankingQuerySchema,
    response: languagesSchema,
    answer: (selection, { limit }) => reader.languages(selection, limit),
  });
  add('fields', {
    summary: 'Profile each field',
    query: postFilterSchema,
    response: fieldsSchema,
    answer: (selection) => reader.fields(selection),
  });
}

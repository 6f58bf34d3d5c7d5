import { parseQuery } from '../../../core/query/parse.ts';
import { errorSchema, streamParamsSchema } from '../../../core/wire/common.ts';
import {
  relatedFormsQuerySchema,
  relatedFormsSchema,
  suggestionsQuerySchema,
  suggestionsSchema,
} from '../../../core/wire/suggestions.ts';
import type { App } from '../../app-type.ts';
import { PostSample } from '../../suggestions/post-sample.ts';
import { relatedForms } from '../../suggestions/related-forms.ts';
import { suggestTags } from '../../suggestions/suggest-tags.ts';
import type { HistoryContext } from './context.ts';
import { answer } from './selection.ts';

const sizeOf = ({ total, posts }: PostSample): { posts: number; sampled: number } => ({
  posts: total,
  sampled: posts.length,
});

export function addSuggestionRoutes(app: App, context: HistoryContext): void {
  app.get(
    '/api/streams/:stream/suggestions',
    {
      schema: {
        summary: "Suggest tags from the stream's hashtags, mentions and names",
        params: streamParamsSchema,
        querystring: suggestionsQuerySchema,
        response: { 200: suggestionsSchema },
      },
    },
    ({ params: { stream }, query: { accents, limit, ...filter } }, reply) =>
      answer(context, { stream, filter }, reply, async (selection) => {
        const sample = await PostSample.read(context.reader, selection);
        return { suggestions: await suggestTags(sample, accents, limit), ...sizeOf(sample) };
      }),
  );

  app.get(
    '/api/streams/:stream/related-forms',
    {
      schema: {
        summary: "List other forms of a query's words, with the posts that each would add",
        params: streamParamsSchema,
        querystring: relatedFormsQuerySchema,
        response: { 200: relatedFormsSchema, 400: errorSchema },
      },
    },
    async ({ params: { stream }, query: { query, accents, limit, ...filter } }, reply) => {
      parseQuery(query);
      return answer(context, { stream, filter }, reply, async (selection) => {
        const sample = await PostSample.read(context.reader, selection);
        return { forms: await relatedForms(sample, { query, accents }, limit), ...sizeOf(sample) };
      });
    },
  );
}

import { streamParamsSchema } from '../../../core/wire/common.ts';
import { storiesQuerySchema, storyListSchema } from '../../../core/wire/stories.ts';
import type { App } from '../../app-type.ts';
import type { HistoryContext } from './context.ts';
import { answer } from './selection.ts';
import { withBaseline } from './story-lists.ts';

export function addStoryRoutes(app: App, context: HistoryContext): void {
  app.get(
    '/api/streams/:stream/stories',
    {
      schema: {
        summary: 'Group archived posts into stories',
        params: streamParamsSchema,
        querystring: storiesQuerySchema,
        response: { 200: storyListSchema },
      },
    },
    ({ params: { stream }, query }, reply) => {
      const question = { stream, filter: withBaseline(query), isUrgent: true };
      return answer(context, question, reply, (selection) =>
        context.storyLists.list(stream, selection, query, query.limit),
      );
    },
  );
}

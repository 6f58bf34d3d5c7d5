import { z } from 'zod';
import { TagpulseError } from '../../../core/base/errors.ts';
import type { PagePosition, Selection } from '../../../core/ports/archive.ts';
import { TagMatcher } from '../../../core/query/matcher.ts';
import { streamParamsSchema } from '../../../core/wire/common.ts';
import {
  backfillListSchema,
  postsPageSchema,
  postsQuerySchema,
  previewQuerySchema,
  previewSchema,
} from '../../../core/wire/history.ts';
import { detectedLangOf } from '../../../sentiment/post-scoring.ts';
import type { App } from '../../app-type.ts';
import { backfillProgress } from './backfill-progress.ts';
import { type HistoryContext, toWirePost } from './context.ts';
import { previewQuery } from './preview.ts';
import { answer } from './selection.ts';
import { withBaseline } from './story-lists.ts';

function toCursor(ordering: string, position: PagePosition): string {
  return Buffer.from(JSON.stringify([ordering, position])).toString('base64url');
}

function fromCursor(ordering: string, cursor: string): PagePosition {
  const schema = z.tuple([z.literal(ordering), z.tuple([z.number(), z.int(), z.string()])]);
  try {
    return schema.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()))[1];
  } catch {
    throw new TagpulseError('invalid_request', '"cursor" must be the "next" of a page with the same sort and order');
  }
}

function withIds(selection: Selection, ids: readonly string[]): Selection {
  return { ...selection, filter: { ...selection.filter, ids } };
}

export function addPostRoutes(app: App, context: HistoryContext): void {
  const { reader } = context;

  app.get(
    '/api/streams/:stream/posts',
    {
      schema: {
        summary: 'Page through archived posts',
        params: streamParamsSchema,
        querystring: postsQuerySchema,
        response: { 200: postsPageSchema },
      },
    },
    async ({ params: { stream }, query }, reply) => {
      const { sort, order, limit, cursor, story } = query;
      const ordering = `${sort} ${order}`;
      const after = cursor ? fromCursor(ordering, cursor) : undefined;
      const filter = story === undefined ? query : withBaseline(query);
      return answer(context, { stream, filter, showsTags: true, isUrgent: true }, reply, async (selected) => {
        const members =
          story === undefined ? undefined : await context.storyLists.membersOf(stream, selected, query, story);
        const all = members ? withIds(selected, members.ids) : selected;
        const folding = query.collapse ? await context.copies.fold(all) : undefined;
        const groups = folding && new Map(folding.folded.map((group) => [group.id, group]));
        const selection = groups ? withIds(all, [...groups.keys()]) : all;
        const page = reader.page(selection, { sort, order, limit, after });
        const [{ posts, next }, total] = await Promise.all([page, groups?.size ?? reader.count(selection)]);
        const sample = [members, folding].find((read) => read && read.sampled < read.posts);
        return {
          posts: posts.map((post) => ({ ...toWirePost(post), ...groups?.get(post.id) })),
          total,
          next: next ? toCursor(ordering, next) : null,
          sample: sample && { posts: sample.posts, sampled: sample.sampled },
        };
      });
    },
  );

  app.get(
    '/api/streams/:stream/preview',
    {
      schema: {
        summary: 'Count and show the archived posts that a tag query would match',
        params: streamParamsSchema,
        querystring: previewQuerySchema,
        response: { 200: previewSchema },
      },
    },
    async ({ params, query }, reply) => {
      const matcher = new TagMatcher([query], detectedLangOf);
      const question = { stream: params.stream, filter: {}, isUrgent: true };
      const { model, corrections } = await context.settings.read();
      const scorer = query.sentiment === 'toward' ? await context.scorers(model, corrections) : undefined;
      return answer(context, question, reply, (selection) => previewQuery(reader, selection, matcher, scorer));
    },
  );

  app.get(
    '/api/backfills',
    { schema: { summary: 'List the tags whose past is still being filled in', response: { 200: backfillListSchema } } },
    () => backfillProgress(context.store, context.settings),
  );
}

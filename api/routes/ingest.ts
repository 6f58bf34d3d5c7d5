import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import { TagpulseError } from '../../core/base/errors.ts';
import { LIMITS } from '../../core/base/limits.ts';
import { DAY, toIso } from '../../core/base/time.ts';
import type { PostLog } from '../../core/ports/log.ts';
import { isStrayTime, type Post, toPost } from '../../core/posts/post.ts';
import { parseJsonLine } from '../../core/posts/post-line.ts';
import { keepDeleted } from '../../core/streams/delete-stream.ts';
import { KnownStreams } from '../../core/streams/known-streams.ts';
import { ensureStream, requireStream } from '../../core/streams/stream.ts';
import { errorSchema, streamParamsSchema } from '../../core/wire/common.ts';
import { type IngestResult, ingestResultSchema } from '../../core/wire/streams.ts';
import type { Routes } from '../app-type.ts';
import type { ApiContext } from '../context.ts';
import { limitBytesInFlight } from './ingest-budget.ts';

const CONTENT_TYPES = ['application/x-ndjson', 'application/ndjson', 'application/jsonl'];
const LINES_PER_TURN = 5000;
const REPORTED_LINES = 20;
const BODY_TIMEOUT_MS = 120_000;

const schema = {
  summary: 'Add posts, one JSON object a line',
  description: `The body is ${CONTENT_TYPES[0]}, up to 16 MB. The reply comes once the posts are durable.`,
  params: streamParamsSchema,
  querystring: z.object({
    kind: z.enum(['live', 'replay']).default('live').describe('The kind of stream to make, if it is new'),
    create: z.stringbool().default(true).describe('With false, a stream that is missing or was deleted gives 404'),
  }),
  response: { 202: ingestResultSchema, 404: errorSchema, 413: errorSchema, 503: errorSchema },
};

export function ingestRoutes({ log, store, settings, meters }: ApiContext): Routes {
  async function refuseIfDeleted(stream: string): Promise<void> {
    if (!(await keepDeleted(stream, log, store, settings))) return;
    throw new TagpulseError('not_found', `The stream "${stream}" was deleted while the posts were being written`);
  }

  return async (app) => {
    const known = new KnownStreams(store);
    app.addHook('onClose', async () => known.close());
    await known.refresh();
    app.removeAllContentTypeParsers();
    app.addContentTypeParser(CONTENT_TYPES, { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
    app.addContentTypeParser('*', (_request, _body, done) =>
      done(new TagpulseError('unsupported_media_type', `Send posts as ${CONTENT_TYPES[0]}: one JSON object a line`)),
    );
    app.addHook('onRequest', async ({ headers, raw }) => {
      if ((headers['content-encoding'] ?? 'identity') !== 'identity') {
        throw new TagpulseError('unsupported_media_type', 'Send posts uncompressed, or upload the file as a replay');
      }
      raw.setTimeout?.(BODY_TIMEOUT_MS);
    });
    app.addHook('preParsing', limitBytesInFlight());

    app.post('/api/streams/:stream/posts', { schema, bodyLimit: LIMITS.ingestBodyBytes }, async (request, reply) => {
      const { stream } = request.params;
      const { kind, create } = request.query;
      await known.confirm(stream, () => (create ? ensureStream(store, stream, kind) : requireStream(store, stream)));
      const result = await ingest(log, stream, (request.body as Buffer | undefined) ?? Buffer.alloc(0));
      if (!create) await known.confirm(stream, () => refuseIfDeleted(stream));
      meters.rejected(result.rejected);
      return reply.status(202).send(result);
    });
  };
}

function describeStrayTime(time: number): string {
  // Zero and the first day are what "no time" becomes, in any zone.
  const guess = time > DAY ? 'epoch seconds: send milliseconds or ISO 8601' : 'a placeholder: leave it out to mean now';
  return `The post is stored at ${toIso(time)}. Its "time" looks like ${guess}`;
}

/** Works in slices, so that a large body neither stalls other requests nor sits in memory as objects. */
async function ingest(log: PostLog, stream: string, body: Buffer): Promise<IngestResult> {
  const now = Date.now();
  const defaults = { id: (): string => crypto.randomUUID(), time: (): number => now };
  const result: IngestResult = { accepted: 0, rejected: 0 };
  let posts: Post[] = [];
  for (let start = 0, line = 1; start < body.length; line++) {
    const newline = body.indexOf(0x0a, start);
    const end = newline < 0 ? body.length : newline;
    const parsed = parseJsonLine(body.toString('utf8', start, end));
    const post = typeof parsed === 'object' ? toPost(parsed, defaults) : parsed;
    if (typeof post === 'object') {
      posts.push(post);
      if (isStrayTime(post.time) && (result.warnings?.length ?? 0) < REPORTED_LINES) {
        result.warnings = [...(result.warnings ?? []), { line, reason: describeStrayTime(post.time) }];
      }
    } else if (post !== undefined && ++result.rejected <= REPORTED_LINES) {
      result.errors = [...(result.errors ?? []), { line, reason: post }];
    }
    start = end + 1;
    if (line % LINES_PER_TURN === 0 || start >= body.length) {
      await (posts.length > 0 ? log.append(stream, posts) : nextTurn());
      result.accepted += posts.length;
      posts = [];
    }
  }
  return result;
}

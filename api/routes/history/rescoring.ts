import { Coverage } from '../../../core/archive/coverage.ts';
import { TagpulseError } from '../../../core/base/errors.ts';
import {
  NOTHING_RESCORED,
  type Rescoring,
  readRescoring,
  requestRescoring,
} from '../../../core/documents/rescoring-records.ts';
import { requireStream } from '../../../core/streams/stream.ts';
import { errorSchema, streamParamsSchema } from '../../../core/wire/common.ts';
import { rescoringSchema, type WireRescoring } from '../../../core/wire/rescoring.ts';
import type { App } from '../../app-type.ts';
import { isoOrNull } from '../../incomplete.ts';
import type { HistoryContext } from './context.ts';

function toWireRescoring(run: Rescoring | undefined): WireRescoring {
  const { done, total, rescored, changed, skipped } = run ?? NOTHING_RESCORED;
  const stage = run && run.stage !== 'done' ? run.stage : null;
  return {
    state: stage ? 'running' : run ? 'done' : 'never',
    ...{ stage, done, total, rescored, changed, skipped },
    model: run?.scoring?.classifier ?? run?.scoring?.model ?? null,
    startedAt: isoOrNull(run?.startedAt),
    finishedAt: isoOrNull(run?.finishedAt),
    problem: run?.problem ?? null,
  };
}

export function addRescoringRoutes(app: App, { store }: HistoryContext): void {
  app.post(
    '/api/streams/:stream/rescore',
    {
      schema: {
        summary: 'Score the archived past again, with the current model and corrections',
        params: streamParamsSchema,
        response: { 202: rescoringSchema, 404: errorSchema, 409: errorSchema },
      },
    },
    async ({ params }, reply) => {
      const stream = await requireStream(store, params.stream);
      const { pending, segments } = await Coverage.read(store, stream);
      if (![...pending, ...segments].some(({ rows }) => rows > 0)) {
        throw new TagpulseError('conflict', `The archive holds no posts of "${stream.name}" to score again.`);
      }
      return reply.code(202).send(toWireRescoring(await requestRescoring(store, stream)));
    },
  );

  app.get(
    '/api/streams/:stream/rescore',
    {
      schema: {
        summary: "Tell how far the stream's latest rescoring has come, and what it did",
        params: streamParamsSchema,
        response: { 200: rescoringSchema, 404: errorSchema },
      },
    },
    async ({ params }) => toWireRescoring(await readRescoring(store, await requireStream(store, params.stream))),
  );
}

import { z } from 'zod';
import { messageOf, TagpulseError } from '../../core/base/errors.ts';
import { LIMITS } from '../../core/base/limits.ts';
import { errorSchema } from '../../core/wire/common.ts';
import {
  idParamsSchema as params,
  previewSchema,
  type ReadOptions,
  type ReplayOptions,
  readOptionsSchema,
  replayOptionsSchema,
  replayQuerySchema,
  replaySchema,
  uploadQuerySchema,
  uploadSchema,
  type WirePreview,
  type WireReplay,
} from '../../core/wire/replays.ts';
import { type ReplayStore, toWireReplay } from '../../producer/replay/replay-store.ts';
import { streamNameFor } from '../../producer/replay/stream-name.ts';
import type { Upload, Uploads } from '../../producer/replay/uploads.ts';
import type { SurveyedPost } from '../../sentiment/unscored-tally.ts';
import type { App, Routes } from '../app-type.ts';
import { leaveBodiesUnread, receiveUpload } from './replays-upload-body.ts';
import type { Survey } from './unscored.ts';

const FILE_BODY = 'The body is the file itself, of any content type, or a multipart form that holds it.';

export function uploadRoutes(uploads: Uploads, replays: ReplayStore, survey: Survey): Routes {
  async function preview(upload: Upload, options: ReadOptions): Promise<WirePreview> {
    let first: SurveyedPost[] = [];
    const shown = await uploads.preview(upload, options, (posts) => {
      first = first.concat(posts.slice(0, LIMITS.surveyedPosts - first.length));
    });
    try {
      return { ...shown, unscored: await survey(first) };
    } catch (error) {
      // The file can be replayed all the same, and its posts will wait in the log.
      return { ...shown, warnings: [...shown.warnings, `The model cannot be loaded: ${messageOf(error)}`] };
    }
  }

  async function start(upload: Upload, options: ReplayOptions): Promise<WireReplay> {
    const { id, name } = upload;
    const { stream = streamNameFor(name), speed, rate, sendAlerts = false, ...readOptions } = options;
    const { problem } = await uploads.preview(upload, readOptions);
    if (problem !== null) throw new TagpulseError('invalid_file', problem);
    return toWireReplay(
      await replays.create({ id, name, stream, origin: 'upload', pace: { speed, rate }, readOptions, sendAlerts }),
    );
  }

  /** The client of a failed request never learns the upload's id, so it could not remove it. */
  async function removingOnFailure<T>({ id }: Upload, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      await uploads.remove(id);
      throw error;
    }
  }

  const fileRoutes: Routes = (app) => {
    leaveBodiesUnread(app);

    app.post(
      '/api/uploads',
      {
        schema: {
          summary: 'Upload a file and see how it is understood',
          description: FILE_BODY,
          querystring: uploadQuerySchema,
          response: { 201: uploadSchema, 413: errorSchema },
        },
      },
      async (request, reply) => {
        const { upload } = await receiveUpload(request.raw, uploads, request.query.name);
        const shown = await removingOnFailure(upload, () => preview(upload, {}));
        return reply.status(201).send({ ...upload, stream: streamNameFor(upload.name), preview: shown });
      },
    );

    app.post(
      '/api/replays',
      {
        schema: {
          summary: 'Upload a file and replay it',
          description: FILE_BODY,
          querystring: replayQuerySchema,
          response: { 201: replaySchema, 400: errorSchema, 413: errorSchema },
        },
      },
      async (request, reply) => {
        const { name, ...query } = request.query;
        const { upload, fields } = await receiveUpload(request.raw, uploads, name);
        const replay = await removingOnFailure(upload, () => {
          const form = replayOptionsSchema.safeParse(fields);
          if (!form.success)
            throw new TagpulseError('invalid_request', z.prettifyError(form.error).replace(/\s+/g, ' '));
          return start(upload, { ...form.data, ...query });
        });
        return reply.status(201).send(replay);
      },
    );
  };

  return async (app) => {
    await app.register(async (scope: App) => fileRoutes(scope));

    app.post(
      '/api/uploads/:id/preview',
      {
        schema: {
          summary: 'See how an upload is understood with other options',
          params,
          body: readOptionsSchema.nullish(),
          response: { 200: previewSchema, 404: errorSchema },
        },
      },
      async (request) => preview(await uploads.require(request.params.id), request.body ?? {}),
    );

    app.post(
      '/api/uploads/:id/replay',
      {
        schema: {
          summary: 'Replay an upload',
          params,
          body: replayOptionsSchema.nullish(),
          response: { 201: replaySchema, 400: errorSchema, 404: errorSchema },
        },
      },
      async (request, reply) =>
        reply.status(201).send(await start(await uploads.require(request.params.id), request.body ?? {})),
    );

    app.delete(
      '/api/uploads/:id',
      { schema: { summary: 'Drop an upload that is not being replayed', params } },
      async (request, reply) => {
        const { id } = await uploads.require(request.params.id);
        if (await replays.get(id))
          throw new TagpulseError('conflict', 'This upload is being replayed. Stop the replay instead.');
        await uploads.remove(id);
        return reply.status(204).send();
      },
    );
  };
}

import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { Busboy, type BusboyHeaders } from '@fastify/busboy';
import { messageOf, TagpulseError } from '../../core/base/errors.ts';
import { MINUTE } from '../../core/base/time.ts';
import { tooLarge, type Upload, type Uploads } from '../../producer/replay/uploads.ts';
import type { App } from '../app-type.ts';

export interface Received {
  upload: Upload;
  /** The other fields of a multipart form. */
  fields: Record<string, string>;
}

const DEFAULT_NAME = 'upload';
const SILENCE_ALLOWED = 2 * MINUTE;
const FORM_LIMITS = { files: 1, fields: 30, fieldSize: 1000, parts: 40 };

/** Leaves the body unread whatever its declared type, since `curl --data-binary` calls every file a form. */
export function leaveBodiesUnread(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
}

async function receiveForm(request: IncomingMessage, uploads: Uploads, name: string | undefined): Promise<Received> {
  const fields = new Map<string, string>();
  let saving: Promise<Upload> | undefined;
  try {
    const form = new Busboy({ headers: request.headers as BusboyHeaders, limits: FORM_LIMITS });
    const fail = (error: unknown): boolean => form.emit('error', error);
    form.on('error', () => request.unpipe(form));
    form.on('field', (field, value) => value !== '' && fields.set(field, value));
    form.on('filesLimit', () => fail(new Error('send one file at a time')));
    form.on('file', (_field, file, fileName) => {
      file.on('error', () => undefined);
      form.on('error', (error) => file.destroy(error as Error));
      saving = uploads.add(name ?? (fileName?.slice(-255) || DEFAULT_NAME), file);
      saving.catch(fail);
    });
    request.on('error', fail).pipe(form);
    await once(form, 'finish');
    if (!saving) throw new Error('it holds no file');
    return { upload: await saving, fields: Object.fromEntries(fields) };
  } catch (error) {
    await saving?.then(
      ({ id }) => uploads.remove(id),
      () => undefined,
    );
    if (error instanceof TagpulseError || (error as NodeJS.ErrnoException).code === 'ENOSPC') throw error;
    throw new TagpulseError('invalid_request', `The form cannot be read: ${messageOf(error)}`, { cause: error });
  }
}

/** Saves the file that is the request's body, or that its multipart form holds. */
export async function receiveUpload(request: IncomingMessage, uploads: Uploads, name?: string): Promise<Received> {
  request.setTimeout(SILENCE_ALLOWED);
  try {
    if (Number(request.headers['content-length']) > uploads.limit) throw tooLarge(uploads.limit);
    if (/^multipart\/form-data/i.test(request.headers['content-type'] ?? ''))
      return await receiveForm(request, uploads, name);
    return {
      upload: await uploads.add(name ?? DEFAULT_NAME, request.iterator({ destroyOnReturn: false })),
      fields: {},
    };
  } catch (error) {
    // Browsers read the answer only once they have sent everything.
    request.resume();
    const isAborted = (error as NodeJS.ErrnoException).code === 'ECONNRESET';
    throw isAborted ? new TagpulseError('invalid_request', 'The upload was broken off', { cause: error }) : error;
  }
}

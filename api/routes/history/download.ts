import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { TagpulseError } from '../../../core/base/errors.ts';
import type { ExportFormat } from '../../../core/wire/history.ts';

const DOWNLOADS_AT_ONCE = 8;
/** A download that moves no byte for this long gives up its place. */
const STALL_MS = 300_000;
const MEDIA_TYPES: Record<ExportFormat, string> = {
  csv: 'text/csv; charset=utf-8',
  jsonl: 'application/x-ndjson',
  parquet: 'application/vnd.apache.parquet',
};

type Download = (
  reply: FastifyReply,
  name: string,
  format: ExportFormat,
  content: AsyncIterable<string | Buffer>,
) => Promise<FastifyReply>;

async function* resume<Piece>(first: IteratorResult<Piece>, rest: AsyncIterator<Piece>): AsyncGenerator<Piece> {
  for (let next = first; !next.done; next = await rest.next()) yield next.value;
}

/** For a `Content-Disposition` header. */
export function fileNameParameters(file: string): string {
  return `filename="${file.replace(/[^\w.-]/g, '_')}"; filename*=UTF-8''${encodeURIComponent(file)}`;
}

/** Sends files as fast as each client reads. The first piece is made before the headers, so it can still fail. */
export function downloader(): Download {
  let downloads = 0;

  return async (reply, name, format, content) => {
    if (downloads >= DOWNLOADS_AT_ONCE) {
      throw new TagpulseError('rate_limited', `${DOWNLOADS_AT_ONCE} exports are running already. Try again shortly.`);
    }
    const pieces = content[Symbol.asyncIterator]();
    downloads++;
    const release = (): void => {
      downloads--;
      pieces.return?.().catch((error) => reply.log.warn(error));
    };
    const first = await pieces.next().catch((error) => {
      release();
      throw error;
    });
    const body = Readable.from(resume(first, pieces), { objectMode: false }).once('close', release);
    reply.raw.setTimeout(STALL_MS);
    const disposition = `attachment; ${fileNameParameters(`${name}.${format}`)}`;
    return reply.type(MEDIA_TYPES[format]).header('content-disposition', disposition).send(body);
  };
}

import { open } from 'node:fs/promises';
import type { FastifyReply } from 'fastify';
import { TagpulseError } from '../../core/base/errors.ts';
import type { LocalFiles } from '../../core/ports/files.ts';

const TYPES = {
  '.model': 'application/octet-stream',
  '-predictions.csv': 'text/csv; charset=utf-8',
  '-report.html': 'text/html; charset=utf-8',
};

/** Makes the reply a download, named after the user's own name for the job or model. */
export function attach(reply: FastifyReply, name: string, ending: keyof typeof TYPES): FastifyReply {
  const stem = name.replace(/(?:\.\w{1,5}){1,2}$/, '').replace(/[^\w-]+/g, '-');
  const fileName = (/\w/.test(stem) ? stem : 'tagpulse') + ending;
  return reply.type(TYPES[ending]).header('content-disposition', `attachment; filename="${fileName}"`);
}

/** Releases the file when it is sent. */
export async function sendFile(
  reply: FastifyReply,
  held: LocalFiles,
  name: string,
  ending: keyof typeof TYPES,
): Promise<FastifyReply> {
  const file = await open(held.paths[0]).catch((cause: unknown) => {
    held.release();
    throw new TagpulseError('not_found', `The file of "${name}" is missing from the data folder or bucket.`, { cause });
  });
  return attach(reply, name, ending).send(file.createReadStream().once('close', () => held.release()));
}

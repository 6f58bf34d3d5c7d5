import { open } from 'node:fs/promises';
import type { FastifyReply } from 'fastify';
import { TagpulseError } from '../../core/base/errors.ts';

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

export async function sendFile(
  reply: FastifyReply,
  path: string,
  name: string,
  ending: keyof typeof TYPES,
): Promise<FastifyReply> {
  const file = await open(path).catch((cause: unknown) => {
    throw new TagpulseError('not_found', `The file of "${name}" is missing from the data folder.`, { cause });
  });
  return attach(reply, name, ending).send(file.createReadStream());
}

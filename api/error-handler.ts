import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { hasZodFastifySchemaValidationErrors } from 'fastify-type-provider-zod';
import { type ErrorCode, TagpulseError } from '../core/base/errors.ts';
import type { Logger } from '../core/ports/logger.ts';
import { QueryError } from '../core/query/query-error.ts';

const MOST_DISCARDED_BYTES = 64 * 1024 * 1024;
const CODE_BY_STATUS: Record<number, ErrorCode> = {
  401: 'unauthorized',
  403: 'forbidden',
  404: 'not_found',
  413: 'too_large',
  415: 'unsupported_media_type',
  429: 'rate_limited',
  503: 'unavailable',
};

function toTagpulseError(error: FastifyError, request: FastifyRequest): TagpulseError | undefined {
  if (error instanceof TagpulseError) return error;
  if (hasZodFastifySchemaValidationErrors(error)) {
    const place = (path: string): string => path.slice(1).replaceAll('/', '.') || `${error.validationContext}`;
    const problems = error.validation
      .slice(0, 5)
      .map(({ instancePath, message }) => `${place(instancePath)}: ${message}`);
    return new TagpulseError('invalid_request', problems.join('; '));
  }
  if (error.code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    return new TagpulseError('too_large', `The body is larger than ${request.routeOptions.bodyLimit} bytes`);
  }
  if (error.code === 'ENOSPC') return new TagpulseError('unavailable', 'The disk is full');
  const status = error.statusCode ?? 500;
  const code = CODE_BY_STATUS[status] ?? (status < 500 ? 'invalid_request' : undefined);
  return code && new TagpulseError(code, error.message);
}

export function errorHandler(
  logger: Logger,
): (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => void {
  return (error, request, reply) => {
    let known = toTagpulseError(error, request);
    if (!known) {
      // The route's pattern, not the address, which may hold a token.
      logger.error(`${request.method} ${request.routeOptions.url} failed: ${error.message}`, { err: error });
      known = new TagpulseError('internal', "Something went wrong. The server's log has the details.");
    }
    if (known.code === 'unavailable') reply.header('retry-after', '1');
    // Closing while the client still sends would cut it off before it reads the reason, so a modest excess is read off.
    const isModest = Number(request.headers['content-length']) <= MOST_DISCARDED_BYTES;
    if (known.code === 'too_large' && isModest) reply.removeHeader('connection');
    const position = known instanceof QueryError ? known.position : undefined;
    const body = { error: { code: known.code, message: known.message, position } };
    reply.removeHeader('content-disposition').status(known.status).type('application/json').send(JSON.stringify(body));
  };
}

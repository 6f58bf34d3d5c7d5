import { parse, serialize } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { SECOND } from '../../core/base/time.ts';

/** Cookies ignore ports, so two installations on one machine need different names. */
function cookieName({ port }: FastifyRequest): string {
  return port ? `tagpulse_session_${port}` : 'tagpulse_session';
}

export function readSession(request: FastifyRequest): string | undefined {
  return parse(request.headers.cookie ?? '')[cookieName(request)];
}

/** A life of 0 removes the cookie. */
export function writeSession(reply: FastifyReply, session: string, lifeMs: number): void {
  const { headers } = reply.request;
  const secure = headers['x-forwarded-proto'] === 'https' || headers.origin?.startsWith('https:');
  // Lax, so that a link in an alert opens a signed-in dashboard.
  const attributes = { httpOnly: true, sameSite: 'lax', secure, path: '/', maxAge: lifeMs / SECOND } as const;
  reply.header('set-cookie', serialize(cookieName(reply.request), session, attributes));
}

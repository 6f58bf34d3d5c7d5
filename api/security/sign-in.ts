import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Grant } from '../../core/wire/session.ts';
import { sessionSchema } from '../../core/wire/session.ts';
import type { Routes } from '../app-type.ts';
import { readSession, writeSession } from './session-cookie.ts';
import { sendSignInPage } from './sign-in-page.ts';
import type { Tokens } from './tokens.ts';

const FORM_BYTES = 4096;

export function grantOf(request: FastifyRequest, tokens: Tokens): Grant | undefined {
  if (!tokens.required) return 'full';
  // Another scheme may be a reverse proxy's own sign-in.
  const bearer = /^bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
  if (bearer !== undefined) return tokens.grantOfToken(bearer);
  const session = readSession(request);
  return session === undefined ? undefined : tokens.grantOfSession(session);
}

export function queryOf({ url }: FastifyRequest): URLSearchParams {
  return new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?')) : '');
}

/** Trades a token for a cookie and goes on to the same view, with no token left in its address. */
export function signIn(reply: FastifyReply, tokens: Tokens, offered: string): FastifyReply {
  const opened = tokens.openSession(offered.trim());
  if (opened) writeSession(reply, opened.session, opened.lifeMs);
  else if (tokens.required) return sendSignInPage(reply, { wrongToken: true });
  const view = queryOf(reply.request);
  view.delete('token');
  return reply.header('cache-control', 'no-store').redirect(view.size > 0 ? `/?${view}` : '/', 303);
}

export function sessionRoutes(tokens: Tokens): Routes {
  return (app) => {
    app.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_request, body, done) =>
      done(null, { token: new URLSearchParams(String(body)).get('token') }),
    );

    app.post(
      '/',
      { bodyLimit: FORM_BYTES, schema: { hide: true, body: z.object({ token: z.string() }) } },
      (request, reply) => signIn(reply, tokens, request.body.token),
    );

    app.get(
      '/api/session',
      { schema: { summary: 'Tell what this client may do', response: { 200: sessionSchema } } },
      (request) => ({ access: grantOf(request, tokens) ?? 'read', tokenRequired: tokens.required }),
    );

    app.delete(
      '/api/session',
      { config: { readOnly: true }, schema: { summary: 'Sign this browser out', response: { 204: z.undefined() } } },
      (_request, reply) => {
        writeSession(reply, '', 0);
        return reply.code(204).send(undefined);
      },
    );
  };
}

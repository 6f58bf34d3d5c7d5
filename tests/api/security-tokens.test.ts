import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Tokens } from '../../api/security/tokens.ts';
import { DAY } from '../../core/base/time.ts';
import { startService } from '../support/service.ts';
import { send, socketStatus, statusOf } from './security-requests.ts';

const FULL = 'the-full-token';
const READ = 'the-read-token';
const bearer = (token) => ({ authorization: `Bearer ${token}` });
const cookieOf = ({ headers }) => ({ cookie: headers['set-cookie'][0].split(';')[0] });

describe('a service with tokens', () => {
  let service: Awaited<ReturnType<typeof startService>>;
  let routes: string[][];
  const signIn = (token, path = '/', headers = {}) =>
    send(service, 'POST', path, { 'content-type': 'application/x-www-form-urlencoded', ...headers }, `token=${token}`);

  beforeAll(async () => {
    service = await startService({ shared: true, env: { TAGPULSE_TOKEN: FULL, TAGPULSE_READ_TOKEN: READ } });
    const { paths } = JSON.parse((await send(service, 'GET', '/api/openapi.json', bearer(FULL))).body);
    routes = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => [method.toUpperCase(), path.replace(/{\w+}/g, 'x')]),
    );
  });
  afterAll(() => service.dispose());

  async function routesThatDoNotAnswer(status, headers, among = routes) {
    const statuses = await Promise.all(among.map(([method, path]) => statusOf(service, method, path, headers)));
    return among.filter((_, index) => statuses[index] !== status).map((route) => route.join(' '));
  }

  it.each([{}, bearer('a-wrong-token'), { cookie: 'tagpulse_session=%' }])(
    'leaves only the probes open to %j',
    async (headers) => {
      expect(routes.length).toBeGreaterThan(10);
      expect(await routesThatDoNotAnswer(401, headers)).toEqual(['GET /healthz', 'GET /readyz']);
      expect(await socketStatus(service, headers)).toBe(401);
    },
  );

  it.each([
    '/index.html',
    '/%61pi/tags',
    '//api/tags',
    '/healthz/../api/tags',
    '/api/tags?/healthz',
    `/api/tags?token=${FULL}`,
  ])('refuses %s without a token', async (path) => {
    const { status, body } = await send(service, 'GET', path);
    expect([status, JSON.parse(body).error.code]).toEqual([401, 'unauthorized']);
  });

  it('lets the full token change things and both tokens watch', async () => {
    expect(await statusOf(service, 'POST', '/api/tags', bearer(FULL), { query: 'tea' })).toBe(201);
    for (const token of [FULL, READ]) {
      expect((await send(service, 'GET', '/api/tags', bearer(token))).body).toContain('tea');
      expect(await socketStatus(service, bearer(token))).toBe(101);
    }
  });

  it('refuses the read-only token every route that changes something', async () => {
    const writes = routes.filter(([method]) => method !== 'GET');
    expect((await routesThatDoNotAnswer(403, bearer(READ), writes)).sort()).toEqual([
      'DELETE /api/session',
      'POST /api/score',
      'POST /api/sql',
    ]);
  });

  it('asks a browser for the token, then takes it to the view that it wanted', async () => {
    expect(await send(service, 'GET', '/?stream=live')).toMatchObject({
      status: 401,
      body: expect.stringContaining('<form'),
    });
    const wrong = await signIn('a-wrong-token');
    expect([wrong.status, wrong.headers['set-cookie']]).toEqual([401, undefined]);

    const signedIn = await signIn(FULL, '/?stream=live');
    expect([signedIn.status, signedIn.headers.location]).toEqual([303, '/?stream=live']);
    expect(signedIn.headers['set-cookie'][0]).toMatch(/HttpOnly; SameSite=Lax$/);
    expect(signedIn.headers['set-cookie'][0]).not.toContain(FULL);
    expect(await statusOf(service, 'POST', '/api/tags', cookieOf(signedIn), { query: 'coffee' })).toBe(201);
    expect(await socketStatus(service, cookieOf(signedIn))).toBe(101);
  });

  it('signs a wall screen in from a link, and takes the token out of its address', async () => {
    const signedIn = await send(service, 'GET', `/?token=${READ}&stream=live`);
    expect(signedIn.headers.location).toBe('/?stream=live');
    const session = await send(service, 'GET', '/api/session', cookieOf(signedIn));
    expect(JSON.parse(session.body)).toEqual({ access: 'read', tokenRequired: true });
    expect(await statusOf(service, 'POST', '/api/tags', cookieOf(signedIn), { query: 'cocoa' })).toBe(403);
  });

  it('works behind a proxy that ends TLS and has a sign-in of its own', async () => {
    const signedIn = await signIn(FULL, '/', { 'x-forwarded-proto': 'https' });
    expect(signedIn.headers['set-cookie'][0]).toContain('Secure');
    expect(await statusOf(service, 'GET', '/api/tags', { ...cookieOf(signedIn), authorization: 'Basic YTpi' })).toBe(
      200,
    );
  });

  it('removes the cookie on signing out', async () => {
    const signedOut = await send(service, 'DELETE', '/api/session', cookieOf(await signIn(READ)));
    expect(signedOut.headers['set-cookie'][0]).toMatch(/=; Max-Age=0/);
  });

  it('never prints a token', () => {
    expect(JSON.stringify(service.output)).not.toMatch(/the-(full|read)-token/);
  });
});

describe('a session', () => {
  const tokens = new Tokens({ token: FULL, readToken: READ });

  it('holds in another process, until its token is changed', () => {
    const { session } = tokens.openSession(READ);
    expect(new Tokens({ token: 'a-new-token', readToken: READ }).grantOfSession(session)).toBe('read');
    expect(new Tokens({ token: FULL, readToken: 'a-new-token' }).grantOfSession(session)).toBeUndefined();
  });

  it('expires, and cannot be extended by its holder', () => {
    const { session } = tokens.openSession(FULL);
    vi.setSystemTime(Date.now() + 31 * DAY);
    onTestFinished(() => vi.useRealTimers());
    expect(tokens.grantOfSession(session)).toBeUndefined();
    expect(tokens.grantOfSession(session.replace(/\.\d+\./, `.${Date.now() + DAY}.`))).toBeUndefined();
  });
});

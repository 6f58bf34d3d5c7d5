import { describe, expect, it } from 'vitest';
import { startService } from '../support/service.ts';
import { send, socketStatus, statusOf } from './security-requests.ts';

async function statuses(count, ask) {
  const seen = [];
  while (seen.length < count) seen.push(await ask());
  return seen;
}

describe('the request rate limit', () => {
  it('refuses what is over it, says when to come back, and spares the probes', async () => {
    const service = await startService({ args: ['--rate-limit', '3'] });
    expect(await statuses(4, () => statusOf(service, 'GET', '/api/tags'))).toEqual([200, 200, 200, 429]);
    const { headers, body } = await send(service, 'GET', '/api/streams');
    expect(JSON.parse(body).error).toMatchObject({
      code: 'rate_limited',
      message: expect.stringContaining('--rate-limit'),
    });
    expect(headers['retry-after']).toMatch(/^\d\d?$/);
    expect(await socketStatus(service)).toBe(429);
    expect(await statusOf(service, 'GET', '/healthz')).toBe(200);
  });

  it('is not used up by strangers or other websites', async () => {
    const service = await startService({ args: ['--rate-limit', '2', '--token', 'the-full-token'] });
    const signedIn = { authorization: 'Bearer the-full-token' };
    const ask = (headers) => () => statusOf(service, 'GET', '/api/tags', headers);
    expect(await statuses(3, ask({}))).toEqual([401, 401, 429]);
    expect(await statuses(3, ask({ ...signedIn, origin: 'https://other.example' }))).toEqual([403, 403, 403]);
    expect(await statuses(3, ask(signedIn))).toEqual([200, 200, 429]);
  });

  it('is off at 0', async () => {
    const service = await startService({ args: ['--rate-limit', '0'] });
    expect(await statusOf(service, 'GET', '/api/tags')).toBe(200);
  });
});

import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startService } from '../support/service.ts';
import { send, socketStatus, statusOf } from './security-requests.ts';

describe('a service without a token', () => {
  let service: Awaited<ReturnType<typeof startService>>;
  beforeAll(async () => {
    service = await startService({ shared: true, args: ['--allowed-host', 'pulse.example'] });
  });
  afterAll(() => service.dispose());

  it.each([
    { origin: 'https://other.example' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'https://pulse.example:8443' },
    { origin: 'https://pulse.example.other.example' },
    { host: 'other.example' },
    { host: 'other.example:3000', origin: 'http://other.example:3000' },
    { host: 'localhost.other.example' },
    { host: '127.0.0.1.other.example' },
    { host: 'other.example@localhost' },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'image' },
    { 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'document' },
  ])('lets %j neither read, change nor watch', async (headers) => {
    const read = await send(service, 'GET', '/api/tags', headers);
    expect([read.status, JSON.parse(read.body).error.code]).toEqual([403, 'forbidden']);
    expect(read.headers['access-control-allow-origin']).toBeUndefined();
    expect(await statusOf(service, 'POST', '/api/tags', headers, { query: 'tea' })).toBe(403);
    expect(await socketStatus(service, headers)).toBe(403);
    expect(await service.get('/api/tags')).toEqual([]);
  });

  it.each([
    {},
    { host: 'LOCALHOST:8080', origin: 'http://localhost:8080' },
    { host: '[::1]:3000', origin: 'http://[::1]:3000' },
    { host: 'pulse.localhost' },
    { host: 'pulse.example:8443', origin: 'https://pulse.example:8443' },
    { origin: 'https://pulse.example', 'sec-fetch-site': 'same-origin' },
  ])('answers %j', async (headers) => {
    expect(await statusOf(service, 'GET', '/api/tags', headers)).toBe(200);
    expect(await socketStatus(service, headers)).toBe(101);
  });

  it('opens the dashboard from a link on another site, but not in a frame', async () => {
    const from = (destination) => ({ 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': destination });
    expect(await statusOf(service, 'GET', '/?stream=live', from('document'))).toBe(200);
    expect(await statusOf(service, 'GET', '/', from('iframe'))).toBe(403);
  });

  it.each(['/', '/api/tags', '/no-such-page'])(
    'sends %s with a policy that forbids inline and outside code',
    async (path) => {
      const { headers } = await send(service, 'GET', path);
      expect(headers['content-security-policy']).toMatch(/^default-src 'self';(?!.*unsafe).*frame-ancestors 'none'/);
      expect(headers['x-content-type-options']).toBe('nosniff');
    },
  );
});

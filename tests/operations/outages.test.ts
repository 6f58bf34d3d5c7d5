import { expect, it } from 'vitest';
import { newNamespace } from '../support/adapters.ts';
import { startService } from '../support/service.ts';
import { clusterArgs, countedPosts, describeWithOwnServers, teaPosts } from './own-servers.ts';

describeWithOwnServers('an outage', {}, (servers) => {
  const serverOf = (name) => (name === 'kafka' ? servers.kafka.brokers[0] : servers.redis.server);
  const readiness = async (service) => (await service.request('GET', '/readyz')).body;
  const untilReady = (service) => expect.poll(() => readiness(service)).toMatchObject({ status: 'ok' });
  const ways = {
    dies: { begin: (server) => server.kill(), end: (server) => server.start() },
    hangs: { begin: (server) => server.signal('SIGSTOP'), end: (server) => server.signal('SIGCONT') },
  };

  it.each([
    ['redis', 'dies', 'kafka'],
    ['redis', 'hangs', 'kafka'],
    ['kafka', 'dies', 'redis'],
    ['kafka', 'hangs', 'redis'],
  ])('in which %s %s is named by /readyz, refuses posts, and ends by itself', async (down, way, up) => {
    const args = clusterArgs(servers, newNamespace());
    const api = await startService({ args: [...args, '--role', 'api'] });
    const processor = await startService({ like: api, args: [...args, '--role', 'processor'] });
    const tag = await api.createTag('tea');
    await api.send('shop', teaPosts(0, 20));
    await api.counted();

    const during = teaPosts(20, 20);
    await ways[way].begin(serverOf(down));
    try {
      const body = during.map((post) => JSON.stringify(post)).join('\n');
      expect(await api.request('POST', '/api/streams/shop/posts', body)).toMatchObject({
        status: 503,
        body: { error: { code: 'unavailable', message: expect.stringMatching(RegExp(down, 'i')) } },
      });
      for (const service of [api, processor]) {
        expect(await service.request('GET', '/readyz')).toMatchObject({
          status: 503,
          body: { checks: { [down]: expect.stringMatching(RegExp(down, 'i')), [up]: 'ok' } },
        });
      }
      expect((await api.request('GET', '/healthz')).status).toBe(200);
    } finally {
      await ways[way].end(serverOf(down));
    }

    await Promise.all([untilReady(api), untilReady(processor)]);
    await api.send('shop', during);
    expect(await countedPosts(api, tag)).toBe(40);
  });
});

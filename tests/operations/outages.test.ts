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
  ])('in which %s %s is named by /readyz, takes only what it can keep, and ends by itself', async (down, way, up) => {
    const args = clusterArgs(servers, newNamespace());
    const api = await startService({ args: [...args, '--role', 'api'] });
    const processor = await startService({ like: api, args: [...args, '--role', 'processor'] });
    const tag = await api.createTag('tea');
    await api.send('shop', teaPosts(0, 20));
    await api.counted();
    const otherApi = down === 'redis' && (await startService({ like: api, args: [...args, '--role', 'api'] }));

    const during = teaPosts(20, 20);
    await ways[way].begin(serverOf(down));
    try {
      const body = during.map((post) => JSON.stringify(post)).join('\n');
      const post = (path) => api.request('POST', `/api/streams/${path}`, body);
      const refusal = {
        status: 503,
        body: { error: { code: 'unavailable', message: expect.stringMatching(RegExp(down, 'i')) } },
      };
      if (down === 'kafka') {
        expect(await post('shop/posts')).toMatchObject(refusal);
      } else {
        for (const path of ['shop/posts', 'shop/posts?create=false']) expect((await post(path)).status).toBe(202);
        expect((await otherApi.request('POST', '/api/streams/shop/posts', body)).status).toBe(202);
        expect(await post('unheard-of/posts')).toMatchObject(refusal);
      }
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
    if (down === 'kafka') await api.send('shop', during);
    expect(await countedPosts(api, tag)).toBe(40);
  });
});

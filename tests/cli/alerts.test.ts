import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { calmThenSpike } from '../support/alerts.ts';
import { runCli, tempDir } from '../support/cli.ts';
import { startService } from '../support/service.ts';
import { startWebhook } from '../support/stand-ins/webhook.ts';

describe('alerts in the service', () => {
  it('lists an alert with examples and a link, and sends it in a form that pings nobody', async () => {
    const webhook = await startWebhook([500]);
    const env = { TAGPULSE_ALERT_WEBHOOK: webhook.url, TAGPULSE_PUBLIC_URL: 'https://pulse.example' };
    const service = await startService({ env });
    const tag = await service.createTag('tea', '<!here>');
    await service.call('PATCH', `/api/alert-rules/${tag.id}`, { sentimentDrop: false });
    const spikeText = 'tea <!channel> @everyone <@U1> & more';
    const { calm, spike } = calmThenSpike({ spikeText });
    await service.send('live', [...calm, ...spike]);

    await expect.poll(() => service.get('/api/alerts')).toMatchObject([{ tagId: tag.id, delivery: 'sent' }]);
    const [alert] = await service.get(`/api/alerts?stream=live&tag=${tag.id}&from=${spike[0].time}`);
    expect(alert.examples[0].text).toBe(spikeText);
    const link = Object.fromEntries(new URL(alert.link, service.url).searchParams);
    expect(link).toMatchObject({ stream: 'live', tags: tag.id });
    expect(link.from < alert.from && link.to > alert.to).toBe(true);
    expect(await service.get(`/api/alerts?to=${calm[0].time}`)).toEqual([]);

    expect(webhook.taken).toMatchObject([{ alert: { id: alert.id, link: `https://pulse.example${alert.link}` } }]);
    await expect
      .poll(async () => (await service.get('/api/alerts'))[0].stories)
      .toMatchObject([{ title: { text: spikeText } }]);
    expect(webhook.taken[0].text).toContain('&lt;!channel&gt;');
    expect(JSON.stringify(webhook.taken)).not.toMatch(/<[!@]|@\w/);
    expect(service.output.stderr).toContain('answered 500');
    expect(service.output.stderr).not.toContain('made-up-secret');
  });

  it('shows the alerts of a replay, and sends them only when asked', async () => {
    const webhook = await startWebhook();
    const service = await startService({ args: ['--alert-webhook', webhook.url] });
    const { calm, spike } = calmThenSpike({ onset: Date.parse('2015-02-20T12:00:00Z') });
    const file = join(tempDir(), 'posts.jsonl');
    writeFileSync(file, [...spike, ...calm].map((post) => JSON.stringify(post)).join('\n'));
    const replay = (...args) =>
      runCli(['replay', file, '--url', service.url, '--tag', 'tea', '--speed', 'max', ...args]);
    await replay('--stream', 'quiet');
    await replay('--stream', 'loud', '--send-alerts');
    await expect.poll(() => service.get('/api/alerts?stream=quiet')).toMatchObject([{ delivery: 'none' }]);
    await expect.poll(() => service.get('/api/alerts?stream=loud')).toMatchObject([{ delivery: 'sent' }]);
    expect(webhook.taken.map(({ alert }) => alert.stream)).toEqual(['loud']);
  });

  it('gives every tag a rule, and takes no webhook address from the API', async () => {
    const service = await startService();
    const { id } = await service.createTag('tea');
    expect(await service.get('/api/alert-rules')).toMatchObject([
      { tagId: id, volumeSpike: true, sensitivity: 'medium' },
    ]);
    await service.call('PATCH', `/api/alert-rules/${id}`, { sensitivity: 'high' });
    const rule = await service.call('PATCH', `/api/alert-rules/${id}`, { minPosts: 50 });
    expect(rule).toMatchObject({ sensitivity: 'high', minPosts: 50, cooldownMinutes: 15 });
    for (const body of [{ minPosts: 0 }, { webhook: service.url }, { url: service.url }]) {
      expect((await service.request('PATCH', `/api/alert-rules/${id}`, body)).status).toBe(400);
    }
    expect((await service.request('PATCH', '/api/alert-rules/none', {})).status).toBe(404);
  });
});

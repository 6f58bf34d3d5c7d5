import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/adapters.ts';
import { runCli, spawnCli, tempDir } from '../support/cli.ts';
import { startService } from '../support/service.ts';

function fileOf(count) {
  const path = join(tempDir(), 'shop posts.csv');
  const row = (index) =>
    `${index},${1_700_000_000 + ((index * 37) % count)},${index % 2 ? 'lovely tea' : 'bad coffee'}\n`;
  writeFileSync(path, `id,time,text\n${Array.from({ length: count }, (_, index) => row(index)).join('')}${row(1)}`);
  return path;
}

async function startReplay(service, ...args) {
  const run = spawnCli(['replay', '--url', service.url, ...args]);
  onTestFinished(() => run.child.kill('SIGKILL'));
  const { id } = await eventually(async () => (await service.get('/api/replays')).find(({ sent }) => sent > 0));
  return { ...run, id };
}

/** Passes each request on once `before` has had its turn. */
async function interceptingProxy(target, before) {
  const server = createServer(async (incoming, reply) => {
    await before(incoming);
    const { method, headers, url } = incoming;
    const pass = (answer) => answer.pipe(reply.writeHead(answer.statusCode, answer.headers));
    incoming.pipe(request(target + url, { method, headers }, pass));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${server.address().port}` };
}

test('all is counted when the command ends, at any speed, and a second run adds nothing', async () => {
  const service = await startService();
  const args = ['replay', fileOf(100), '--url', service.url, '--tag', 'tea'];
  const first = await runCli([...args, '--speed', 'max']);
  expect(first).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('101 rows read = 100 accepted + 1 duplicates'),
  });
  const windows = await service.windows('shop-posts', 'tea');
  expect(windows.reduce((sum, { count }) => sum + count, 0)).toBe(50);

  expect((await runCli([...args, '--speed', '500'])).stdout).toContain('already had 100');
  await runCli([...args, '--speed', '500', '--stream', 'paced']);
  expect(await service.windows('shop-posts', 'tea')).toEqual(windows);
  expect(await service.windows('paced', 'tea')).toEqual(windows);
  expect(await service.get('/api/tags')).toHaveLength(1);
  expect(await service.get('/api/replays')).toMatchObject(
    Array(3).fill({ origin: 'command', state: 'finished', sent: 100 }),
  );
});

test('an interrupted command goes on from where it stopped, and a finished file sends nothing, even through a pipe', async () => {
  const service = await startService();
  const file = fileOf(3000);
  const { child, exited } = await startReplay(service, file, '--rate', '200');
  child.kill('SIGINT');
  await exited;
  await service.counted();
  const { posts: early } = await service.get('/api/streams/shop-posts');
  expect(early).toBeLessThan(3000);

  const args = ['--url', service.url, '--speed', 'max', '--stream', 'shop-posts'];
  expect(await runCli(['replay', file, ...args])).toMatchObject({
    stderr: expect.stringContaining(`An earlier replay sent ${early} of these posts`),
    stdout: `Sent 3000 posts to the stream "shop-posts", which already had ${early} of them.\n`,
  });
  expect((await runCli(['replay', '-', ...args], { input: readFileSync(file) })).stdout).toContain('already had 3000');
  // No post came twice, so nothing rested on the stream's memory of ids.
  expect(await service.get('/api/streams/shop-posts')).toMatchObject({ posts: 3000, duplicates: 0 });
});

test('a tag that exists for other streams is made to count in the replay’s too', async () => {
  const service = await startService();
  await service.call('POST', '/api/tags', { query: 'tea', streams: ['news'] });
  await runCli(['replay', fileOf(2), '--url', service.url, '--speed', 'max', '--tag', 'tea']);
  expect(await service.get('/api/tags')).toMatchObject([{ streams: ['news', 'shop-posts'] }]);
  expect(await service.windows('shop-posts', 'tea')).toMatchObject([{ count: 1 }]);
});

test('the service can stop the command', async () => {
  const service = await startService();
  const { id, exited, output } = await startReplay(service, fileOf(1000), '--rate', '5');
  await service.call('POST', `/api/replays/${id}/stop`);
  expect(await exited).toBe(1);
  expect(output.stderr).toContain('was stopped');
});

test('deleting its stream stops the command, and a batch that was on its way does not bring the stream back', async () => {
  const service = await startService();
  const { url } = await interceptingProxy(service.url, async ({ url }) => {
    if (url.includes('/posts')) await service.call('DELETE', '/api/streams/shop-posts');
  });
  const result = await runCli(['replay', fileOf(100), '--url', url, '--speed', 'max']);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('Its stream was deleted') });
  await service.counted();
  expect(await service.get('/api/streams')).toEqual([]);
});

test('a command that dies is shown as interrupted', async () => {
  const service = await startService();
  const { id, child } = await startReplay(service, fileOf(1000), '--rate', '5');
  child.kill('SIGKILL');
  await expect
    .poll(() => service.get(`/api/replays/${id}`))
    .toMatchObject({ state: 'interrupted', error: expect.stringContaining('Run it again') });
});

test('the command waits for a service that restarts', async () => {
  const first = await startService();
  const { exited } = await startReplay(first, fileOf(300), '--rate', '100');
  await first.stop('SIGKILL');
  const second = await startService({ like: first, args: ['--port', new URL(first.url).port] });
  expect(await exited).toBe(0);
  expect((await second.get('/api/streams/shop-posts')).posts).toBe(300);
});

test('the token is sent, and its absence explained', async () => {
  const env = { TAGPULSE_TOKEN: 'a-test-token' };
  const { url, stop } = await startService({ env });
  const args = ['replay', fileOf(2), '--url', url, '--speed', 'max'];
  expect(await runCli(args)).toMatchObject({ code: 1, stderr: expect.stringMatching(/token/i) });
  expect((await runCli(args, { env })).code).toBe(0);
  await stop();
  expect(await runCli(args)).toMatchObject({ code: 1, stderr: expect.stringContaining('No service answers') });
});

test.each([
  ['--speed', '0'],
  ['--speed', '2', '--rate', '2'],
  ['--stream', '../x'],
  ['--tag', '(tea'],
])('%s %s is wrong usage', async (...args) => {
  expect((await runCli(['replay', 'unread.csv', ...args])).code).toBe(2);
});

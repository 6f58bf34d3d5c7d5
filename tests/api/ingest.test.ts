import { once } from 'node:events';
import { request } from 'node:http';
import { expect, it, onTestFinished } from 'vitest';
import { startService } from '../support/service.ts';

const MB = 1024 * 1024;

/** Resolves once the service has begun on the request, whose body stays open. */
async function beginUpload(service, headers = {}) {
  const upload = request(`${service.url}/api/streams/shop/posts`, {
    method: 'POST',
    agent: false,
    headers: { 'content-type': 'application/x-ndjson', expect: '100-continue', ...headers },
  });
  onTestFinished(() => void upload.destroy());
  // The service may close a refused request while it is still being written.
  upload.on('error', () => {});
  const status = new Promise((resolve) => upload.once('response', (response) => resolve(response.resume().statusCode)));
  await once(upload, 'continue');
  return { upload, status };
}

it('warns of times in epoch seconds and of placeholders, and stores the posts at the times that they gave', async () => {
  const service = await startService();
  const { id } = await service.createTag('tea');
  const times = ['2020-01-01T00:00:00Z', 1_700_000_000, 0, '0001-01-01'];
  expect(
    await service.send(
      'shop',
      times.map((time) => ({ text: 'tea', time })),
    ),
  ).toEqual({
    accepted: 4,
    rejected: 0,
    warnings: [
      { line: 2, reason: expect.stringMatching(/1970-01-20.*epoch seconds/) },
      { line: 3, reason: expect.stringContaining('placeholder') },
      { line: 4, reason: expect.stringContaining('placeholder') },
    ],
  });
  await service.counted();
  const days = (await service.windows('shop', id, 'step=1d')).map(({ start }) => start.slice(0, 10));
  expect(days).toEqual(['0001-01-01', '1970-01-01', '1970-01-20', '2020-01-01']);
  expect((await service.send('shop', Array(50).fill({ text: 'tea', time: 0 }))).warnings).toHaveLength(20);
  expect(await service.send('shop', [{ text: 'tea' }])).toEqual({ accepted: 1, rejected: 0 });
});

it('takes many small chunked requests at once', async () => {
  const service = await startService();
  const open = await Promise.all(Array.from({ length: 40 }, () => beginUpload(service)));
  for (const { upload } of open) upload.end('{"text":"tea"}');
  expect(await Promise.all(open.map(({ status }) => status))).toEqual(Array(40).fill(202));
});

it('refuses chunks beyond the bound on bytes in flight, and has room again when senders leave', async () => {
  const service = await startService();
  const declared = await Promise.all(
    [...Array(15).fill(16 * MB), 15 * MB].map((length) => beginUpload(service, { 'content-length': length })),
  );
  const sendChunked = async (bytes) => {
    const { upload, status } = await beginUpload(service);
    upload.write('{"text":"tea"}'.padEnd(bytes));
    upload.end();
    return status;
  };
  expect(await sendChunked(MB / 2)).toBe(202);
  expect(await sendChunked(MB + 1)).toBe(503);
  for (const { upload } of declared) upload.destroy();
  await expect.poll(() => sendChunked(2 * MB)).toBe(202);
  expect(await sendChunked(16 * MB + 1)).toBe(413);
});

import { expect, test } from 'vitest';
import { DAY } from '../../../core/base/time.ts';
import { runCli, tempDir } from '../../support/cli.ts';
import { startService } from '../../support/service.ts';

test('a running service expires posts, fine windows and text from X as its options say', async () => {
  const service = await startService({
    args: ['--retain-archive', '3s', '--retain-windows', '5s=3s,1d=forever', '--retain-x-text', '1s'],
  });
  expect((await service.get('/api/retention')).windowSeconds).toMatchObject({ '5s': 3, '1m': 1_209_600, '1d': null });
  await service.createTag('tea');
  const post = (id, days, source) => ({ id, time: Date.now() + days * DAY, text: 'tea', source });
  await service.send('news', [post('old', -1, 'x'), post('now', 0, 'x'), post('ahead', 1)]);
  await service.archived();
  await expect.poll(async () => (await service.get('/api/streams/news/posts')).posts).toMatchObject([{ id: 'ahead' }]);
  const samplesAt = async (step) =>
    (await service.windows('news', 'tea', `step=${step}`)).map(({ samples }) => samples.map(({ id }) => id));
  await expect.poll(() => samplesAt('5s')).toEqual([[], ['ahead']]);
  expect(await samplesAt('1m')).toEqual([[], [], ['ahead']]);
});

test.each([
  ['--retain-windows', '5s=9d,1m=1d'],
  ['--sql-timeout', 'forever'],
  ['--sql-memory', '8'],
])('serve refuses %s %s as wrong usage', async (flag, value) => {
  const result = await runCli(['serve', '--port', '0', '--no-demo', '--data', tempDir(), flag, value]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(flag) });
});

test('an old language code equals its new one in filters and in the ranking', async () => {
  const service = await startService();
  await service.send(
    'news',
    ['in', 'ID', 'en'].map((lang) => ({ text: 'kopi', lang })),
  );
  await service.archived();
  expect(await service.get('/api/streams/news/posts?lang=id')).toMatchObject({ total: 2 });
  const ranking = await service.get('/api/streams/news/summaries/languages');
  expect(ranking).toMatchObject([
    { lang: 'id', count: 2 },
    { lang: 'en', count: 1 },
  ]);
});

import { expect, test } from 'vitest';
import { jsonLines, runCli } from '../support/cli.ts';
import { ENGLISH } from '../support/languages.ts';
import { startService } from '../support/service.ts';
import { PYTORCH, startHub, tinyFiles } from '../support/stand-ins/hub.ts';

test('the service and analyze give matched posts the scores of an ONNX model', async () => {
  const { env } = await startHub({ 'acme/tiny': tinyFiles() });
  const args = ['--model', 'hf:acme/tiny'];
  const [{ text, score, label }] = PYTORCH;
  const time = Date.UTC(2020, 0);
  const posts = [
    { id: 'a', time, text, author: 'kim' },
    { id: 'b', time, text: ENGLISH },
  ];
  const service = await startService({ env, args });
  const tag = await service.createTag('from:kim');
  await service.send('s', posts);
  const input = posts.map((post) => JSON.stringify(post)).join('\n');
  const analyzed = await runCli(['analyze', '-', '--tag', tag.query, '--format', 'jsonl', ...args], { env, input });
  await service.archived();

  const windows = await service.windows('s', tag.id);
  expect(windows).toMatchObject([{ count: 1, [label]: 1, avgSentiment: expect.closeTo(score, 3) }]);
  expect(jsonLines(analyzed.stdout)).toMatchObject(windows);
  expect((await service.call('POST', '/api/sql', { sql: 'SELECT id, model FROM posts ORDER BY id' })).rows).toEqual([
    ['a', 'hf:acme/tiny'],
    ['b', 'default'],
  ]);
  expect(await service.get('/metrics')).toContain('tagpulse_classifier_posts_total{model="hf:acme/tiny"} 1');
});

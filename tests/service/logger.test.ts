import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { jsonLines } from '../support/cli.ts';

const LOGGER = new URL('../../dist/service/logger.js', import.meta.url);

/** What a worker thread writes to standard error when it runs this code. */
function logged(settings, code) {
  const inThread = `import('${LOGGER}').then(({ createLogger }) => {
    const logger = createLogger(${JSON.stringify(settings)});
    ${code}
  })`;
  const main = `new (require('node:worker_threads').Worker)(${JSON.stringify(inThread)}, { eval: true })`;
  return spawnSync(process.execPath, ['-e', main], { encoding: 'utf8' }).stderr;
}

const FAILURE = `function connect() { return Object.assign(new Error('refused'), { args: ['secret'] }); }
  logger.error('It failed', { stream: 's', err: new Error('outer', { cause: connect() }) });`;

it('writes the time, level, message and fields of entries at or above its level', () => {
  const text = logged({ level: 'warn', format: 'text' }, `logger.info('no'); logger.warn('100%s', { posts: 2 });`);
  expect(text).toMatch(/^\d{4}-\S+Z warn 100%s posts=2\n$/);
});

it("writes an error's stack and causes, but not what a client attached to it", () => {
  const text = logged({ level: 'info', format: 'text' }, FAILURE);
  expect(text).toMatch(/error It failed stream="s"\n {2}Error: outer\n.*Caused by Error: refused\n +at connect/s);
  const json = logged({ level: 'info', format: 'json' }, FAILURE);
  expect(jsonLines(json)).toMatchObject([
    { level: 'error', msg: 'It failed', stream: 's', err: { cause: { stack: expect.stringContaining('connect') } } },
  ]);
  expect(text + json).not.toContain('secret');
});

it("lets no user's text start a line or steer the terminal", () => {
  const forged = JSON.stringify('a\n2026-01-01T00:00:00.000Z error forged\r\u001b[2J\u009b\u2028');
  const code = `logger.warn(${forged}, { name: ${forged}, err: new Error(${forged}) });`;
  const lines = logged({ level: 'info', format: 'text' }, code).trimEnd().split('\n');
  expect(lines.filter((line) => !line.startsWith('  '))).toEqual([expect.stringMatching(/ warn a$/)]);
  expect(lines.join('')).not.toMatch(/[\p{Cc}\u2028]/u);
});

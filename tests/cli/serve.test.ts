import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import Libsql from 'libsql';
import { expect, it, onTestFinished } from 'vitest';
import { dropNamespace, forEachMode, newNamespace } from '../support/adapters.ts';
import { jsonLines, runCli, tempDir } from '../support/cli.ts';
import { madeUpPosts } from '../support/reference.ts';
import { startService } from '../support/service.ts';
import { describeWithServices, services } from '../support/services.ts';

function expectOneLine({ code, stdout, stderr }, expectedCode, words) {
  expect({ code, stdout, lines: stderr.trim().split('\n') }).toEqual({
    code: expectedCode,
    stdout: '',
    lines: [expect.stringContaining(words)],
  });
}

it.each([
  [['--port', 'x'], {}, '--port'],
  [[], { TAGPULSE_PORT: '70000' }, 'TAGPULSE_PORT'],
  [[], { TAGPULSE_NO_DEMO: 'maybe' }, 'true or false'],
  [['--role', 'chef'], {}, 'api, processor, producer'],
  [['--role', 'api'], {}, 'embedded'],
  [['--kafka', 'broker:9092'], {}, 'go together'],
  [['--kafka', 'broker', '--redis', 'redis://host'], {}, 'host:port'],
  [['--kafka', 'broker:9092', '--redis', 'host:6379'], {}, 'redis://'],
  [['--namespace', 'a{b}:c'], {}, '--namespace'],
  [['--archive', 'some'], {}, 'all, matched'],
  [['--erase-within', '31d'], {}, 'from 1s to 30d'],
  [['--files', '/mnt/files'], {}, 's3://BUCKET/PREFIX'],
  [['--s3-endpoint', 'http://127.0.0.1:1'], {}, 'needs --files'],
  [[], { TAGPULSE_LOG_LEVEL: 'loud' }, 'debug, info, warn, error'],
])('refuses %j %j in one line', async (args, env, words) => {
  expectOneLine(
    await runCli(['serve', '--data', tempDir(), ...args], { env: { TAGPULSE_PORT: '0', ...env } }),
    2,
    words,
  );
});

it('refuses a taken port and a taken data folder, and leaves the first process running', async () => {
  const service = await startService();
  expectOneLine(await runCli(['serve', '--port', new URL(service.url).port, '--data', tempDir()]), 1, 'port is in use');
  expectOneLine(await runCli(['serve', '--port', '0', '--data', service.dataDir]), 1, 'in use by another');
  expect((await service.request('GET', '/readyz')).status).toBe(200);
});

it('takes empty and false variables as unset', async () => {
  const service = await startService({
    demo: true,
    env: { TAGPULSE_KAFKA: '', TAGPULSE_KAFKA_TLS: 'false', TAGPULSE_DEMO: 'false' },
  });
  expect(await service.get('/api/tags')).toEqual([]);
});

it('logs each answer at the level debug, without its address', async () => {
  const service = await startService({ args: ['--log-level', 'debug', '--log-format', 'json'] });
  await service.request('GET', '/api/streams/private-name?token=private-token');
  const entry = { level: 'debug', method: 'GET', route: '/api/streams/:stream', status: 404 };
  await expect.poll(() => jsonLines(service.output.stderr)).toContainEqual(expect.objectContaining(entry));
  expect(service.output.stderr).not.toContain('private');
});

it.each(['store.sqlite', 'log.sqlite'])('refuses a newer %s untouched', async (file) => {
  const path = join(tempDir(), file);
  const db = new Libsql(path);
  db.exec('PRAGMA user_version = 99');
  db.close();
  const before = readFileSync(path);
  expectOneLine(await runCli(['serve', '--port', '0', '--data', join(path, '..')]), 1, 'format version 99');
  expect(readFileSync(path)).toEqual(before);
});

describeWithServices('newer Redis data', () => {
  it('is refused untouched', async () => {
    const [redis, namespace] = [new Redis(services.redis), newNamespace()];
    onTestFinished(() => dropNamespace(namespace).finally(() => redis.disconnect()));
    await redis.set(`${namespace}:format`, 99);
    const cluster = ['--kafka', services.kafka, '--redis', services.redis, '--namespace', namespace];
    expectOneLine(await runCli(['serve', '--port', '0', '--data', tempDir(), ...cluster]), 1, 'format version 99');
    expect(await redis.keys(`${namespace}:*`)).toEqual([`${namespace}:format`]);
  });
});

describeWithServices('a topic that was made anew', () => {
  it('is refused, until the keys that the message names are deleted', async () => {
    const service = await startService({ mode: 'distributed' });
    await service.send('s', madeUpPosts(10));
    await service.counted();
    await service.stop();
    const redis = new Redis(services.redis);
    onTestFinished(() => redis.disconnect());
    await redis.hset(`${service.namespace}:offsets`, 0, 99);
    const refusal = await startService({ like: service }).catch(({ message }) => message);
    expect(refusal).toContain('another Kafka topic');

    await redis.del(refusal.split('Redis keys ')[1].trim().split(' '));
    const restarted = await startService({ like: service });
    await restarted.counted();
    expect(await restarted.get('/api/streams/s')).toMatchObject({ posts: 10, duplicates: 10 });
  });
});

forEachMode('stopping', (mode) => {
  it('exits cleanly on SIGTERM with a viewer connected, and keeps all that it accepted', async () => {
    const service = await startService({ mode });
    const { id } = await service.createTag('*');
    await service.watch('s');
    await service.send('s', madeUpPosts(20_000));
    expect(await service.stop()).toBe(0);
    expect(service.output.stderr).not.toMatch(/warn|error/);
    const restarted = await startService({ like: service });
    await restarted.counted();
    expect((await restarted.windows('s', id, 'step=1d')).reduce((sum, { count }) => sum + count, 0)).toBe(20_000);
  });
});

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import kafkajs from 'kafkajs';
import { expect, it, onTestFinished } from 'vitest';
import { silentLogger } from '../../core/ports/logger.ts';
import { createClient } from '../../storage/kafka/kafka-client.ts';
import { KafkaLog } from '../../storage/kafka/kafka-log.ts';
import { dropNamespace, forEachMode, kafkaSettings, newNamespace } from '../support/adapters.ts';
import { tempDir } from '../support/cli.ts';
import { startService } from '../support/service.ts';
import { services } from '../support/services.ts';

// Each folder was written by the release of that format: four counted posts, and one more waiting in the log.
// In `v2-pending` that one is counted too, and its note waits for the archive.
// `v2-settings-4` has settings of version 4 and segments of version 3.
const FIXTURES = join(import.meta.dirname, 'fixtures');
const readJson = (...path) => JSON.parse(readFileSync(join(FIXTURES, ...path), 'utf8'));

async function restoreServers({ records, keys }, namespace) {
  onTestFinished(() => dropNamespace(namespace));
  const redis = new Redis(services.redis);
  for (const [key, dump] of Object.entries(keys))
    await redis.restore(`${namespace}:${key}`, 0, Buffer.from(dump, 'base64'));
  redis.disconnect();
  await (await KafkaLog.open(kafkaSettings(namespace, 3), silentLogger)).close();
  const producer = createClient(kafkaSettings(namespace)).producer({
    createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
  });
  await producer.connect();
  // One at a time: if one partition of a new topic is not ready, a retry would repeat the others' records.
  for (const record of records) await producer.send({ topic: `${namespace}.posts`, messages: [record] });
  await producer.disconnect();
}

forEachMode('an installation of a released format', (mode) => {
  it.each(readdirSync(FIXTURES))('%s opens whole and goes on', async (version) => {
    const like = { mode, dataDir: tempDir(), namespace: newNamespace() };
    execFileSync('tar', ['-xzf', join(FIXTURES, version, `${mode}.tgz`), '-C', like.dataDir]);
    if (mode === 'distributed') await restoreServers(readJson(version, 'distributed.json'), like.namespace);
    const { posts, tags, windows } = readJson(version, 'expected.json');
    const service = await startService({ like, args: ['--model', 'afinn'] });
    await service.send('old', posts);
    await service.archived();

    expect(await service.get('/api/streams')).toMatchObject([{ name: 'old', kind: 'replay', posts: 5, duplicates: 4 }]);
    expect(await service.get('/api/tags')).toMatchObject(
      tags.map((tag) => ({ ...tag, accents: 'exact', sentiment: 'post' })),
    );
    const [first, second] = await service.windows('old', 'tea');
    expect(first).toMatchObject({ count: 3, samples: [...windows[0].samples, { id: 'e' }] });
    expect(second).toEqual(windows[1]);
    expect(await service.get('/api/corrections')).toMatchObject([{ phrase: 'killer deal', label: 'neutral' }]);
    expect(await service.get('/api/alert-rules')).toMatchObject([{ sensitivity: 'high' }]);
    expect(await service.get('/api/replays')).toMatchObject([{ state: 'finished', sent: 4 }]);

    const sql = "SELECT id, text, tags, likes FROM posts WHERE id <> 'e' ORDER BY time";
    const rows = posts.map(({ id, text, likes = null }) => [id, text, text.includes('tea') ? ['tea'] : [], likes]);
    expect((await service.call('POST', '/api/sql', { sql })).rows).toEqual(rows);
    const pending = await service.call('POST', '/api/sql', { sql: "SELECT tag, score FROM post_tags WHERE id = 'e'" });
    expect(pending.rows).toEqual([['tea', 0]]);
    const cake = await service.call('POST', '/api/tags', { query: 'cake', sentiment: 'toward' });
    await expect.poll(() => service.windows('old', cake.id)).toMatchObject([{ count: 1 }]);
  });
});

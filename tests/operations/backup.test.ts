import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { newNamespace } from '../support/adapters.ts';
import { tempDir } from '../support/cli.ts';
import { startService } from '../support/service.ts';
import { clusterArgs, countedPosts, describeWithOwnServers, teaPosts } from './own-servers.ts';

// These follow the steps in docs/deploy.md.

/** Copies the folders, and returns the function that puts the copies in their place. */
function backUp(...folders) {
  const backup = tempDir();
  for (const [index, folder] of folders.entries()) cpSync(folder, join(backup, `${index}`), { recursive: true });
  return () => {
    for (const [index, folder] of folders.entries()) {
      rmSync(folder, { recursive: true });
      cpSync(join(backup, `${index}`), folder, { recursive: true });
    }
  };
}

async function contents(service, tag) {
  await service.archived();
  return {
    tags: await service.get('/api/tags'),
    windows: await service.windows('shop', tag.id),
    archive: (await service.call('POST', '/api/sql', { sql: 'SELECT * FROM posts ORDER BY id' })).rows,
  };
}

/** Backs up after 30 posts, goes on to 50, and restores. `whileStopped` runs a step with the servers stopped. */
async function backUpAndRestore({ args = [], folders = [], whileStopped = (step) => step() }) {
  const first = await startService({ args });
  const tag = await first.createTag('tea');
  await first.send('shop', teaPosts(0, 30));
  const atBackup = await contents(first, tag);
  await first.stop();
  const restore = await whileStopped(() => backUp(first.dataDir, ...folders));

  const second = await startService({ like: first, args });
  await second.send('shop', teaPosts(30, 20));
  const atLoss = await contents(second, tag);
  await second.stop();
  await whileStopped(restore);
  return { restored: await startService({ like: first, args }), tag, atBackup, atLoss };
}

async function expectBackupStateAndExactCounting({ restored, tag, atBackup }) {
  expect(atBackup.archive).toHaveLength(30);
  expect(await contents(restored, tag)).toEqual(atBackup);
  await restored.send('shop', teaPosts(0, 50));
  expect(await countedPosts(restored, tag)).toBe(50);
  expect((await contents(restored, tag)).archive).toHaveLength(50);
}

describe('a backup of the embedded mode', () => {
  it('brings back tags, windows, the archive and the ids already seen', async () => {
    await expectBackupStateAndExactCounting(await backUpAndRestore({}));
  });
});

describeWithOwnServers('a backup on Kafka and Redis', {}, (servers) => {
  const stopping = (processes) => async (step) => {
    await Promise.all(processes.map((server) => server.stop()));
    const result = step();
    await Promise.all(processes.map((server) => server.start()));
    return result;
  };

  it('brings back the same when all three are restored', async () => {
    const outcome = await backUpAndRestore({
      args: clusterArgs(servers, newNamespace()),
      folders: [servers.redis.dataDir, servers.kafka.dataDir],
      whileStopped: stopping(servers.servers),
    });
    await expectBackupStateAndExactCounting(outcome);
  });

  it('also gets the later posts back if Kafka is kept', async () => {
    const { restored, tag, atLoss } = await backUpAndRestore({
      args: clusterArgs(servers, newNamespace()),
      folders: [servers.redis.dataDir],
      whileStopped: stopping([servers.redis.server]),
    });
    expect(atLoss.archive).toHaveLength(50);
    expect(await contents(restored, tag)).toEqual(atLoss);
  });
});

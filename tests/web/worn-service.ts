import { readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { startService } from '../support/service.ts';
import { GLAD, postsAt } from './dashboard.ts';

/** One post in each window of these seconds. */
const steadyPosts = (from, to) =>
  Array.from({ length: (to - from) / 5 }, (_, at) => postsAt(from + at * 5, 1, GLAD)).flat();

/**
 * The stream `shop` has 60 posts up to second 20 that have left the archive, and 60 from second 300 that are in it.
 * The tag `#tea` counted them all.
 */
export async function startExpiredService() {
  const forgetful = await startService({ args: ['--retain-archive', '2s'] });
  await forgetful.createTag('#tea');
  await forgetful.send('shop', steadyPosts(-280, 20));
  await forgetful.archived();
  await expect.poll(() => forgetful.get('/api/streams/shop/posts')).toMatchObject({ total: 0 });
  await forgetful.stop();
  const service = await startService({ like: forgetful });
  await service.send('shop', steadyPosts(300, 600));
  await service.archived();
  return service;
}

/** Cuts the files of `shop` short, and gives the restarted service once it has noticed. */
export async function withDamagedArchive(healthy) {
  await healthy.stop();
  const folder = join(healthy.dataDir, 'archive/v1/shop');
  for (const name of readdirSync(folder)) if (name.endsWith('.parquet')) truncateSync(join(folder, name), 100);
  const service = await startService({ like: healthy });
  await service.get('/api/streams/shop/posts');
  await expect.poll(async () => (await service.get('/api/streams/shop/coverage')).damaged).not.toEqual([]);
  return service;
}

/** No test can fill the disk for a day, so this changes the figures in the service's real answer. */
export function withStorageFigures(figures) {
  return (page) =>
    page.route('**/api/storage', async (route) => {
      const measured = await (await route.fetch()).json();
      await route.fulfill({ json: { ...measured, measuredAt: new Date().toISOString(), ...figures } });
    });
}

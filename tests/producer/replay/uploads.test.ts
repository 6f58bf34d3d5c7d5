import { existsSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { HOUR, MINUTE } from '../../../core/base/time.ts';
import { Uploads } from '../../../producer/replay/uploads.ts';
import { FolderFiles } from '../../../storage/files/folder-files.ts';
import { openAdapters } from '../../support/adapters.ts';

async function openUploads() {
  const { store, dataDir } = await openAdapters('embedded');
  const uploads = new Uploads({ store, files: new FolderFiles(dataDir), dataDir, prefix: 'uploads/', limit: 1000 });
  onTestFinished(() => vi.useRealTimers());
  return { uploads, folder: join(dataDir, 'uploads') };
}

test('a file stays while it plays, two minutes after it has played, and an hour if it is never started', async () => {
  const { uploads, folder } = await openUploads();
  const uses = new Map();
  for (const use of ['needed', 'played', 'dropped', 'unused']) {
    uses.set((await uploads.add('a.csv', [Buffer.from('tea')])).id, use);
  }
  const start = Date.now();
  const leftAfter = async (time) => {
    vi.useFakeTimers({ toFake: ['Date'], now: start + time });
    await uploads.sweep(async (id) => uses.get(id));
    return readdirSync(folder)
      .map((name) => uses.get(name.slice(0, 36)))
      .sort();
  };

  expect(await leftAfter(30 * MINUTE)).toEqual(['needed', 'played', 'unused']);
  expect(await leftAfter(31 * MINUTE)).toEqual(['needed', 'played', 'unused']);
  expect(await leftAfter(33 * MINUTE)).toEqual(['needed', 'unused']);
  expect(await leftAfter(2 * HOUR)).toEqual(['needed']);
});

test('a file that version 0.1 set aside can be read, and goes in time, as does half of an upload', async () => {
  const { uploads, folder } = await openUploads();
  const upload = await uploads.add('a.csv', [Buffer.from('text\ngood tea\n')]);
  renameSync(join(folder, upload.id), join(folder, `${upload.id}.played`));
  writeFileSync(join(folder, 'killed.partial'), 'te');
  expect((await uploads.preview(upload, {})).posts).toMatchObject([{ text: 'good tea' }]);
  await uploads.sweep(async () => 'played');
  expect(existsSync(join(folder, 'killed.partial'))).toBe(true);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * HOUR });
  await uploads.sweep(async () => 'played');
  expect(readdirSync(folder)).toEqual([]);
});

test('a hundred uploads may wait, and those that have played do not count', async () => {
  const { uploads } = await openUploads();
  const add = () => uploads.add('a.csv', [Buffer.from('tea')]);
  const first = await add();
  for (let count = 1; count < 100; count++) await add();
  await expect(add()).rejects.toMatchObject({ code: 'limit_reached' });
  await uploads.sweep(async (id) => (id === first.id ? 'played' : 'unused'));
  await expect(add()).resolves.toMatchObject({ bytes: 3 });
});

import { readdirSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { HOUR, MINUTE } from '../../../core/base/time.ts';
import { Uploads } from '../../../producer/replay/uploads.ts';
import { openAdapters } from '../../support/adapters.ts';

test('a file stays while it plays, two minutes after it has played, and an hour if it is never started', async () => {
  const { store, dataDir } = await openAdapters('embedded');
  const uploads = new Uploads(store, dataDir, 1000);
  const uses = new Map();
  for (const use of ['needed', 'played', 'dropped', 'unused']) {
    uses.set((await uploads.add('a.csv', [Buffer.from('tea')])).id, use);
  }
  const start = Date.now();
  onTestFinished(() => vi.useRealTimers());
  const leftAfter = async (time) => {
    vi.useFakeTimers({ toFake: ['Date'], now: start + time });
    await uploads.sweep(async (id) => uses.get(id));
    return readdirSync(uploads.folder)
      .map((name) => uses.get(name.slice(0, 36)))
      .sort();
  };

  expect(await leftAfter(30 * MINUTE)).toEqual(['needed', 'played', 'unused']);
  expect(await leftAfter(31 * MINUTE)).toEqual(['needed', 'played', 'unused']);
  expect(await leftAfter(33 * MINUTE)).toEqual(['needed', 'unused']);
  expect(await leftAfter(2 * HOUR)).toEqual(['needed']);
});

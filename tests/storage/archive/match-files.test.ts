import { expect, onTestFinished, test, vi } from 'vitest';
import { MatchesBuilder } from '../../../core/archive/matches.ts';
import { MINUTE, sleep } from '../../../core/base/time.ts';
import { MatchFiles } from '../../../storage/archive/sides/match-files.ts';
import { openAdapters } from '../../support/adapters.ts';

test('matches stay in memory while they are asked for, and no longer', async () => {
  const { files, store } = await openAdapters('embedded');
  const matchFiles = new MatchFiles(files, store);
  const builder = new MatchesBuilder();
  builder.add(1, 7);
  const segment = await matchFiles.add({ stream: 'live', name: 'large', rows: 100_000 }, builder.build());
  const reads = vi.spyOn(files, 'read');
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());

  const readsSoFar = [];
  for (const idleMinutes of [0, 4, 4, 6]) {
    // The cache remembers the time for a millisecond.
    await sleep(5);
    now += idleMinutes * MINUTE;
    expect([...(await matchFiles.of(segment)).runs.keys()]).toEqual([1]);
    readsSoFar.push(reads.mock.calls.length);
  }
  expect(readsSoFar).toEqual([1, 1, 1, 2]);
});

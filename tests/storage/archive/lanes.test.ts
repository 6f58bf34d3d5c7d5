import { expect, onTestFinished, test } from 'vitest';
import { Gate } from '../../../core/async/gate.ts';
import { Engine } from '../../../storage/archive/engine.ts';
import { ArchiveLayout } from '../../../storage/archive/layout.ts';
import { tempDir } from '../../support/cli.ts';

test('answers a click while summaries run and wait, and cancels those when nobody wants them', async () => {
  const engine = new Engine(new ArchiveLayout(tempDir()), { threads: '1' });
  onTestFinished(() => engine.close());
  const leaving = new AbortController();
  const endless = { sql: 'SELECT max(hash(n)) FROM range(1e15::BIGINT) t(n)', lane: 'slow', signal: leaving.signal };
  const summaries = Promise.allSettled([1, 2, 3].map(() => engine.rows(endless)));
  expect(await engine.rows({ sql: 'SELECT 1 AS one' })).toEqual([{ one: 1 }]);
  leaving.abort('left');
  expect(await summaries).toEqual(Array(3).fill({ status: 'rejected', reason: 'left' }));
  expect(await engine.rows({ sql: 'SELECT 2 AS two', lane: 'slow' })).toEqual([{ two: 2 }]);
});

test('refuses a query that has waited too long', async () => {
  const gate = new Gate(1, 10);
  void gate.run(undefined, () => new Promise(() => {}));
  await expect(gate.run(undefined, async () => 1)).rejects.toMatchObject({ code: 'rate_limited' });
});

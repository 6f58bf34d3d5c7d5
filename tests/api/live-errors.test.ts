import { expect, it } from 'vitest';
import { Channel } from '../../api/live/channel.ts';
import { silentLogger } from '../../core/ports/logger.ts';
import { noMeters } from '../../core/ports/meters.ts';
import { openAdapters, withMethods } from '../support/adapters.ts';

it('logs an error in a live channel once, with its cause, and goes on', async () => {
  const adapters = await openAdapters('embedded');
  const err = new TypeError('a bug');
  let failures = 2;
  const stream = async (name) => (failures-- > 0 ? Promise.reject(err) : adapters.store.stream(name));
  const [logged, sent] = [[], []];
  const logger = { ...silentLogger, error: (...entry) => logged.push(entry) };
  const context = { ...adapters, store: withMethods(adapters.store, { stream }), logger, meters: noMeters };
  const channel = new Channel(context, { seconds: 0 }, 'live', '5s');
  channel.viewers.add({ wantsSnapshotNow: true, send: (message) => sent.push(JSON.parse(message).type) });
  const running = channel.run();
  await expect.poll(() => sent).toContain('snapshot');
  channel.viewers.clear();
  channel.wake();
  await running;
  expect(logged).toEqual([[expect.stringContaining('a bug'), expect.objectContaining({ err })]]);
});

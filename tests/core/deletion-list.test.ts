import { expect, it } from 'vitest';
import { DeletionLists } from '../../core/archive/deletion-list.ts';
import { openAdapters } from '../support/adapters.ts';

it('gives readers who come together one list, which grows until deletions are forgotten', async () => {
  const { store } = await openAdapters('embedded');
  const lists = new DeletionLists(store);
  await store.addDeletions('s', ['a']);
  const [first, second] = await Promise.all([lists.read('s'), lists.read('s')]);
  expect(second).toBe(first);
  await store.addDeletions('s', ['b']);
  expect(await lists.read('s')).toBe(first);
  expect(first.ids).toEqual(['a', 'b']);
  await store.removeDeletions('s', ['a']);
  expect(await lists.read('s')).toEqual({ ids: ['b'] });
});

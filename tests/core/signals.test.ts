import { getEventListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { childController } from '../../core/async/signals.ts';

describe('a child controller', () => {
  it("aborts with its parent's reason, even if it is made afterwards", () => {
    const parent = new AbortController();
    const early = childController(parent.signal);
    parent.abort('why');
    expect([early.signal.reason, childController(parent.signal).signal.reason]).toEqual(['why', 'why']);
  });

  it('leaves no listener on its parent, also after a garbage collection', async () => {
    const parent = new AbortController();
    const children = [1, 2, 3].map(() => childController(parent.signal));
    await nextTurn();
    setFlagsFromString('--expose-gc');
    runInNewContext('gc')();
    for (const child of children) child.abort();
    expect(getEventListeners(parent.signal, 'abort')).toEqual([]);
  });
});

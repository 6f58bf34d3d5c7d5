import { messageOf } from '../../core/base/errors.ts';
import { MINUTE, sleep } from '../../core/base/time.ts';

const PATIENCE_MS = 2 * MINUTE;

/** Asks until the answer is truthy. An error counts as "not yet". */
export async function waitFor<T>(what: string, ask: () => T | Promise<T>): Promise<NonNullable<T>> {
  const deadline = Date.now() + PATIENCE_MS;
  let lastError = '';
  while (Date.now() < deadline) {
    try {
      const answer = await ask();
      if (answer) return answer;
      lastError = '';
    } catch (error) {
      lastError = ` (${messageOf(error)})`;
    }
    await sleep(50);
  }
  throw new Error(`Gave up waiting for ${what}${lastError}`);
}

import { withTimeout } from '../core/async/signals.ts';
import { messageOf } from '../core/base/errors.ts';
import type { Files } from '../core/ports/files.ts';

const PING_TIMEOUT_MS = 3000;
/** Below the second that orchestrators allow a probe by default. */
const WAIT_MS = 500;

/** Makes the check for `/readyz`. A slow bucket must not hold up the probe, which then gets the latest result. */
export function bucketCheck(files: Pick<Files, 'ping'>): () => Promise<string> {
  let latest = 'The S3 bucket has not answered yet';
  let pinging: Promise<void> | undefined;
  async function ping(): Promise<void> {
    const answer = files.ping().then(() => 'ok', messageOf);
    latest = await withTimeout(answer, PING_TIMEOUT_MS).catch((error) => `The S3 bucket gave ${messageOf(error)}`);
    pinging = undefined;
  }
  return async () => {
    pinging ??= ping();
    await withTimeout(pinging, WAIT_MS).catch(() => undefined);
    return latest;
  };
}

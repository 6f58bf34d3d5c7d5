import { signal } from '@preact/signals';
import type { ScoredText } from '../../../core/wire/scoring.ts';
import { send } from '../api/client.ts';

const MOST_KEPT = 2000;
/** With `LONGEST_TEXT`, this keeps a request within the server's limits. */
const BATCH_SIZE = 100;
const LONGEST_TEXT = 2000;

const known = new Map<string, ScoredText | undefined>();
/** Texts that have been asked for since the model or a correction last changed. */
const asked = new Set<string>();
const revision = signal(0);
let waiting: string[] = [];

async function fetchWaiting(): Promise<void> {
  const all = waiting;
  waiting = [];
  for (let at = 0; at < all.length; at += BATCH_SIZE) {
    const texts = all.slice(at, at + BATCH_SIZE);
    // A post reads well without its marks, so a failure goes unreported.
    const answers = await send<ScoredText[]>('POST', '/api/score', { texts }).catch(() => []);
    for (const [index, answer] of answers.entries()) known.set(texts[index], answer);
  }
  for (const text of known.keys()) {
    if (known.size <= MOST_KEPT) break;
    known.delete(text);
    asked.delete(text);
  }
  revision.value++;
}

/** Undefined until it has loaded; the caller is then rendered again. Texts of one render share a request. */
export function explanationOf(text: string): ScoredText | undefined {
  revision.value;
  if (!asked.has(text) && text.length <= LONGEST_TEXT) {
    asked.add(text);
    known.set(text, known.get(text));
    if (waiting.push(text) === 1) setTimeout(fetchWaiting);
  }
  return known.get(text);
}

/** The old marks stay until the new ones are in. */
export function refreshExplanations(): void {
  asked.clear();
  revision.value++;
}

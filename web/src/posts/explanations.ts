import { signal } from '@preact/signals';
import type { Passage } from '../../../core/ports/scorer.ts';
import type { ScoredText } from '../../../core/wire/scoring.ts';
import { send } from '../api/client.ts';

const MOST_KEPT = 2000;
/** With `LONGEST_TEXT`, this keeps a request within the server's limits. */
const BATCH_SIZE = 100;
const LONGEST_TEXT = 2000;

const known = new Map<string, ScoredText | undefined>();
/** What has been asked for since the model or a correction last changed. */
const asked = new Set<string>();
const revision = signal(0);
const wanted = new Map<string, Passage>();
let isFetching = false;

/**
 * One request is under way at a time, in one language. Its answer renders the posts again, and those that are still
 * shown without marks then ask anew, so a slow model spends nothing on posts that are gone.
 */
async function fetchWanted(): Promise<void> {
  const [{ lang }] = wanted.values();
  const batch = [...wanted].filter(([, passage]) => passage.lang === lang).slice(0, BATCH_SIZE);
  for (const [key] of batch) {
    asked.add(key);
    known.set(key, known.get(key));
  }
  const texts = batch.map(([, { text }]) => text);
  // A post reads well without its marks, so a failure goes unreported.
  const answers = await send<ScoredText[]>('POST', '/api/score', { texts, lang }).catch(() => []);
  for (const [index, answer] of answers.entries()) {
    const [key] = batch[index];
    if (answer.wordsOmitted) asked.delete(key);
    else known.set(key, answer);
  }
  for (const key of known.keys()) {
    if (known.size <= MOST_KEPT) break;
    known.delete(key);
    asked.delete(key);
  }
  wanted.clear();
  isFetching = false;
  revision.value++;
}

/** Undefined until it has loaded; the caller is then rendered again. Texts of one render share a request. */
export function explanationOf(text: string, lang: string | undefined): ScoredText | undefined {
  revision.value;
  const key = `${lang}\n${text}`;
  if (!asked.has(key) && text.length <= LONGEST_TEXT) {
    wanted.set(key, { text, lang });
    if (!isFetching) setTimeout(fetchWanted);
    isFetching = true;
  }
  return known.get(key);
}

/** The old marks stay until the new ones are in. */
export function refreshExplanations(): void {
  asked.clear();
  revision.value++;
}

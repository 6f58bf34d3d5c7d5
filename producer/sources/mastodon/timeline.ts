import { z } from 'zod';
import { MINUTE, parseIsoTime, sleep } from '../../../core/base/time.ts';
import { SourceFailure, toFailure, usualRetryDelay } from '../failure.ts';
import { endpoint, type RequestOptions, requestJson } from '../http.ts';

const PAGE_SIZE = 40;
const MAX_PAGES = 100;
const ATTEMPTS = 4;
/** Posts of other servers arrive some time after they are written. */
const FEDERATION_DELAY = MINUTE;

export const statusSchema = z.looseObject({ id: z.string().max(64), created_at: z.string() });
export type Status = z.infer<typeof statusSchema>;
const pageSchema = z.array(statusSchema.nullable().catch(null));

type CallOptions = RequestOptions & { timeoutMs: number };

/** Mastodon's documented order for ids: by length, then by text. */
export function compareIds(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : Number(a > b));
}

/**
 * The posts with a hashtag that came after `lastId`. If the hashtag has had none yet, it pages back to `since`.
 * Throws if it cannot get them all.
 */
export async function* missedStatuses(
  base: URL,
  hashtag: string,
  { lastId, since }: { lastId: string | null; since: number },
  options: CallOptions,
): AsyncGenerator<Status[]> {
  const isRecent = (status: Status): boolean => (parseIsoTime(status.created_at) ?? 0) >= since - FEDERATION_DELAY;
  let bound: Record<string, string> = lastId ? { min_id: lastId } : {};
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const query = { limit: String(PAGE_SIZE), ...bound };
    const page = await readPage(endpoint(base, `/api/v1/timelines/tag/${encodeURIComponent(hashtag)}`, query), options);
    const statuses = page.filter((status) => status !== null).sort((a, b) => compareIds(a.id, b.id));
    const missed = statuses.filter((status) => (lastId ? compareIds(status.id, lastId) > 0 : isRecent(status)));
    if (missed.length === 0) return;
    yield missed;
    // A short page does not prove the end, because the server filters after it has applied the limit.
    const next: Record<string, string> = lastId ? { min_id: missed[missed.length - 1].id } : { max_id: missed[0].id };
    if (JSON.stringify(next) === JSON.stringify(bound)) return;
    bound = next;
  }
  throw new Error(`#${hashtag} has more than ${MAX_PAGES * PAGE_SIZE} missed posts`);
}

async function readPage(url: URL, options: CallOptions): Promise<Array<Status | null>> {
  for (let repeats = 0; ; repeats++) {
    try {
      const page = pageSchema.safeParse(await requestJson(url, options)).data;
      if (!page) throw new SourceFailure('http', 'The timeline is not a list of posts');
      return page;
    } catch (error) {
      const failure = toFailure(error);
      if (options.signal.aborted || failure.kind === 'refused' || repeats + 1 === ATTEMPTS) throw failure;
      await sleep(failure.retryAt ? failure.retryAt - Date.now() : usualRetryDelay(failure, repeats), options.signal);
    }
  }
}

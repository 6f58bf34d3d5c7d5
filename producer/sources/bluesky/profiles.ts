import { z } from 'zod';
import { childController } from '../../../core/async/signals.ts';
import { HOUR, SECOND, sleep } from '../../../core/base/time.ts';
import type { Post } from '../../../core/posts/post.ts';
import { toFailure } from '../failure.ts';
import { endpoint, requestJson } from '../http.ts';

const ACTORS_PER_CALL = 25;
const CALLS_AT_ONCE = 2;
const CACHE_SIZE = 50_000;
const FRESH_MS = 6 * HOUR;
/** The longest that a batch of posts is held for its authors. */
const HOLD_MS = 300;
const TIMEOUT_MS = 5 * SECOND;
const REST_AFTER_FAILURE_MS = 30 * SECOND;

const profileSchema = z.object({
  did: z.string(),
  handle: z.string().max(253),
  followersCount: z.int().nonnegative().optional().catch(undefined),
});
const replySchema = z.object({ profiles: z.array(profileSchema.nullable().catch(null)) });

interface Profile {
  handle: string | undefined;
  followers: number | undefined;
  fetchedAt: number;
}

/** Replaces an author's DID by the handle and adds the follower count, when they can be had in time. */
export class Profiles {
  readonly #base: URL;
  /** By DID, least recently used first. */
  readonly #cache = new Map<string, Profile>();
  readonly #asked = new Set<string>();
  #calls = 0;
  #restingUntil = 0;

  constructor(base: URL) {
    this.#base = base;
  }

  forget(did: string): void {
    this.#cache.delete(did);
  }

  /** With an aborted signal it uses the cache alone. */
  async fill(posts: Post[], signal: AbortSignal): Promise<void> {
    const now = Date.now();
    if (!signal.aborted && now >= this.#restingUntil) {
      const isWanted = (did: string): boolean =>
        !this.#asked.has(did) && now - (this.#cache.get(did)?.fetchedAt ?? 0) > FRESH_MS;
      const wanted = [...new Set(posts.map((post) => post.author ?? ''))].filter((did) => did && isWanted(did));
      const calls: Promise<void>[] = [];
      while (wanted.length > 0 && this.#calls < CALLS_AT_ONCE) {
        calls.push(this.#lookUp(wanted.splice(0, ACTORS_PER_CALL), signal));
      }
      const hold = childController(signal);
      await Promise.race([Promise.all(calls), sleep(HOLD_MS, hold.signal)]);
      hold.abort();
    }
    for (const post of posts) {
      const profile = post.author && this.#cache.get(post.author);
      if (!post.author || !profile) continue;
      this.#remember(post.author, profile);
      post.author = profile.handle ?? post.author;
      if (profile.followers !== undefined) post.followers = profile.followers;
    }
  }

  async #lookUp(dids: string[], signal: AbortSignal): Promise<void> {
    const url = endpoint(this.#base, '/xrpc/app.bsky.actor.getProfiles');
    for (const did of dids) {
      url.searchParams.append('actors', did);
      this.#asked.add(did);
    }
    this.#calls++;
    try {
      const { profiles } = replySchema.parse(await requestJson(url, { signal, timeoutMs: TIMEOUT_MS }));
      for (const did of dids) {
        // An account that cannot be shown is left out, and is remembered as unknown.
        const found = profiles.find((profile) => profile?.did === did);
        const handle = found?.handle && found.handle !== 'handle.invalid' ? found.handle.toWellFormed() : undefined;
        this.#remember(did, { handle, followers: found?.followersCount, fetchedAt: Date.now() });
      }
    } catch (error) {
      if (!signal.aborted) this.#restingUntil = toFailure(error).retryAt ?? Date.now() + REST_AFTER_FAILURE_MS;
    } finally {
      this.#calls--;
      for (const did of dids) this.#asked.delete(did);
    }
  }

  #remember(did: string, profile: Profile): void {
    this.#cache.delete(did);
    this.#cache.set(did, profile);
    if (this.#cache.size > CACHE_SIZE) this.#cache.delete(this.#cache.keys().next().value as string);
  }
}

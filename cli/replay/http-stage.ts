import { TagpulseError } from '../../core/base/errors.ts';
import { LIMITS } from '../../core/base/limits.ts';
import type { Post } from '../../core/posts/post.ts';
import type { MarkChanges, Marks, ReplayReport, ReplayState, WireReplay } from '../../core/wire/replays.ts';
import type { IngestResult, WireProgress } from '../../core/wire/streams.ts';
import type { Stage, Update } from '../../producer/replay/player.ts';
import type { ServiceClient } from '../service-client.ts';

/** A character takes at most three bytes. */
const BODY_CHARACTERS = LIMITS.ingestBodyBytes / 3;

function isNotFound(error: unknown): boolean {
  return error instanceof TagpulseError && error.code === 'not_found';
}

/** A replay that this process plays, listed in the service so that the page can show and steer it. */
export class HttpStage implements Stage {
  /** Why the service ended the replay, if it said. */
  stopReason: string | undefined;
  readonly #client: ServiceClient;
  readonly #about: Omit<ReplayReport, keyof Update>;
  readonly #onReport: (update: Update, state: ReplayState) => void;
  readonly #path = `/api/replays/${crypto.randomUUID()}`;

  constructor(
    client: ServiceClient,
    about: Omit<ReplayReport, keyof Update>,
    onReport: (update: Update, state: ReplayState) => void,
  ) {
    this.#client = client;
    this.#about = about;
    this.#onReport = onReport;
  }

  async register(update: Update): Promise<void> {
    await this.#client.call('PUT', this.#path, { body: { ...this.#about, ...update } });
  }

  async state(): Promise<ReplayState> {
    try {
      const { state, error } = await this.#client.call<WireReplay>('GET', this.#path);
      this.stopReason = error ?? undefined;
      return state;
    } catch (error) {
      if (isNotFound(error)) return 'stopped';
      throw error;
    }
  }

  async send(posts: Post[]): Promise<void> {
    const body = posts.map((post) => JSON.stringify(post)).join('\n');
    if (body.length > BODY_CHARACTERS && posts.length > 1) {
      await this.send(posts.slice(0, posts.length >> 1));
      return this.send(posts.slice(posts.length >> 1));
    }
    const path = `/api/streams/${encodeURIComponent(this.#about.stream)}/posts?create=false`;
    const { rejected, errors } = await this.#client.call<IngestResult>('POST', path, { body }).catch((error) => {
      throw isNotFound(error) ? new Error('The replay was stopped. Its stream was deleted.') : error;
    });
    if (rejected > 0) console.error(`The service rejected ${rejected} posts: ${errors?.[0]?.reason}`);
  }

  async report(update: Update): Promise<void> {
    const request = { body: { ...this.#about, ...update }, headers: { 'if-match': '*' }, once: true };
    this.#onReport(update, (await this.#client.call<WireReplay>('PUT', this.#path, request)).state);
  }

  async marks(key: string): Promise<Marks> {
    try {
      return await this.#client.call('GET', `${this.#path}/bookmarks/${key}`);
    } catch (error) {
      // The replay was deleted, which `state` will tell, or the service is an older one that keeps no marks.
      if (isNotFound(error)) return {};
      throw error;
    }
  }

  async changeMarks(key: string, body: MarkChanges): Promise<void> {
    await this.#client.call('PATCH', `${this.#path}/bookmarks/${key}`, { body, once: true }).catch((error) => {
      if (!isNotFound(error)) throw error;
    });
  }

  offsets(): Promise<WireProgress> {
    return this.#client.call('GET', '/api/progress');
  }
}

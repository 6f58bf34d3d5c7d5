import { z } from 'zod';
import { messageOf } from '../../../core/base/errors.ts';
import { fromMastodonStatus } from '../../networks/mastodon.ts';
import type { Connector, Session } from '../connector.ts';
import { SourceFailure, usualRetryDelay } from '../failure.ts';
import { endpoint, parseJson, Refusal, requestJson } from '../http.ts';
import type { Intake } from '../intake.ts';
import { openSocket, type Socket } from '../socket.ts';
import type { Token } from '../token.ts';
import { planSubscriptions } from './hashtags.ts';
import { compareIds, missedStatuses, type Status, statusSchema } from './timeline.ts';

export interface MastodonCursor {
  /** Ids mean something only to the server that gave them. */
  host: string;
  /** Each followed hashtag, with the id of its newest post, if it has had one. */
  hashtags: Array<[string, string | null]>;
}

const instanceSchema = z.object({ configuration: z.object({ urls: z.object({ streaming: z.url() }) }) });
const frameSchema = z.object({
  stream: z.array(z.string()).catch([]),
  event: z.string().optional(),
  payload: z.string().optional().catch(undefined),
  error: z.string().optional(),
  status: z.number().optional().catch(undefined),
});

/** The newest id of each subscribed hashtag. */
type Subscriptions = Map<string, string | null>;

/** Follows the tags' hashtags on one server's streaming API, and fills interruptions from its timelines. */
export class MastodonConnector implements Connector<MastodonCursor> {
  readonly name = 'mastodon';
  readonly retryDelay = usualRetryDelay;
  readonly #url: URL;
  readonly #token: Token;

  constructor(url: URL, token: Token) {
    this.#url = url;
    this.#token = token;
  }

  redact(text: string): string {
    return this.#token.redact(text);
  }

  async connect(session: Session<MastodonCursor>): Promise<void> {
    const { intake, signal, timeoutMs, tags } = session;
    const token = this.#token.read();
    const wanted = await plan(session);
    const socket = await openSocket(await this.#streamingUrl(session), { signal, timeoutMs, token, probe: true });
    const subscriptions: Subscriptions = new Map();
    resubscribe(socket, subscriptions, wanted);
    await session.live();

    // Until the past is filled in, live posts must not move the cursor beyond it.
    let caughtUp = false;
    const advance = (): void => {
      if (!caughtUp) return;
      intake.cursor = { host: this.#url.host, hashtags: [...subscriptions] };
      intake.cover(Date.now());
    };
    const catchUp = async (): Promise<void> => {
      await this.#catchUp(session, token, subscriptions);
      caughtUp = true;
      advance();
    };
    const read = async (): Promise<void> => {
      for await (const frame of socket.frames) {
        if (frame !== '') await this.#handle(frame, session, subscriptions);
        advance();
        await intake.room(signal);
      }
    };
    const followTags = async (): Promise<void> => {
      for (await tags.changed(signal); !signal.aborted; await tags.changed(signal)) {
        resubscribe(socket, subscriptions, await plan(session));
        advance();
      }
    };
    await Promise.all([catchUp(), read(), followTags()]);
  }

  /** A server may stream from another host, which it names. One that names none streams from its own. */
  async #streamingUrl({ signal, timeoutMs }: Session<MastodonCursor>): Promise<URL> {
    const instance = await requestJson(endpoint(this.#url, '/api/v2/instance'), { signal, timeoutMs }).catch(
      (error) => {
        if (!(error instanceof Refusal) || error.kind !== 'refused') throw error;
      },
    );
    const named = instanceSchema.safeParse(instance).data?.configuration.urls.streaming;
    const url = endpoint(new URL(named ?? this.#url), '/api/v1/streaming');
    if (this.#url.protocol === 'https:' && url.protocol !== 'wss:' && url.protocol !== 'https:') {
      throw new SourceFailure('refused', `The server names the unencrypted streaming address ${url.origin}`);
    }
    return url;
  }

  async #catchUp(session: Session<MastodonCursor>, token: string, subscriptions: Subscriptions): Promise<void> {
    const { intake, signal, timeoutMs } = session;
    const { cursor, coveredUntil: since } = intake;
    const connectedAt = Date.now();
    if (cursor?.host !== this.#url.host || since === undefined) return session.missedUntil(connectedAt);
    let problem: string | undefined;
    for (const [hashtag, lastId] of cursor.hashtags) {
      if (!subscriptions.has(hashtag)) continue;
      if (lastId) noteId(subscriptions, hashtag, lastId);
      try {
        for await (const page of missedStatuses(this.#url, hashtag, { lastId, since }, { signal, timeoutMs, token })) {
          await intake.room(signal);
          for (const status of page) this.#add(status, intake);
          noteId(subscriptions, hashtag, page[page.length - 1].id);
        }
      } catch (error) {
        signal.throwIfAborted();
        problem = `Missed posts could not be fetched. ${messageOf(error)}`;
      }
    }
    if (problem) await session.missedUntil(connectedAt, problem);
  }

  async #handle(text: string, session: Session<MastodonCursor>, subscriptions: Subscriptions): Promise<void> {
    const { intake } = session;
    const frame = frameSchema.safeParse(parseJson(text)).data;
    if (!frame) return intake.reject('it is not a Mastodon event');
    const { stream, event, payload, error, status } = frame;
    if (error) {
      const reason = `The server refused a subscription: ${error}`;
      if (status === 401 || status === 403) throw new SourceFailure('refused', reason);
      await session.warn(reason);
    } else if (event === 'delete' && payload) {
      intake.delete(this.#postId(payload));
    } else if (event === 'update') {
      const added = statusSchema.safeParse(parseJson(payload ?? '')).data;
      if (!added) return intake.reject('its payload is not a post');
      this.#add(added, intake);
      noteId(subscriptions, stream[1]?.toLowerCase(), added.id);
    }
  }

  #add(status: Status, intake: Intake<MastodonCursor>): void {
    const post = fromMastodonStatus(status);
    if (typeof post === 'string') intake.reject(post);
    else intake.add({ ...post, id: this.#postId(status.id), time: Math.min(post.time, Date.now()) });
  }

  /** A deletion names only the server's own id, so that id, not the post's URI, has to identify it. */
  #postId(localId: string): string {
    return `${this.#url.hostname}/${localId}`;
  }
}

async function plan({ tags, reportTagProblems }: Session<MastodonCursor>): Promise<Set<string>> {
  const { hashtags, problems } = planSubscriptions(await tags.read());
  await reportTagProblems(problems);
  if (hashtags.size === 0) throw new SourceFailure('no_tags', 'Waiting for a tag with a hashtag or a plain word');
  return hashtags;
}

function resubscribe(socket: Socket, subscriptions: Subscriptions, wanted: Set<string>): void {
  for (const tag of subscriptions.keys()) {
    if (wanted.has(tag)) continue;
    socket.send({ type: 'unsubscribe', stream: 'hashtag', tag });
    subscriptions.delete(tag);
  }
  for (const tag of wanted) {
    if (subscriptions.has(tag)) continue;
    socket.send({ type: 'subscribe', stream: 'hashtag', tag });
    subscriptions.set(tag, null);
  }
}

function noteId(subscriptions: Subscriptions, hashtag: string, id: string): void {
  if (subscriptions.has(hashtag) && compareIds(id, subscriptions.get(hashtag) ?? '') > 0)
    subscriptions.set(hashtag, id);
}

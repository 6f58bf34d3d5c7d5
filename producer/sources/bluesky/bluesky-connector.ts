import { z } from 'zod';
import { DAY, parseIsoTime, SECOND } from '../../../core/base/time.ts';
import { accountDeletion } from '../../../core/posts/deletions.ts';
import type { Post } from '../../../core/posts/post.ts';
import { CLOCK_SKEW_ALLOWANCE } from '../../../core/streams/stream.ts';
import { fromJetstreamEvent } from '../../networks/bluesky.ts';
import type { Connector, Session } from '../connector.ts';
import { SourceFailure, usualRetryDelay } from '../failure.ts';
import { parseJson, Refusal } from '../http.ts';
import type { Intake } from '../intake.ts';
import { openSocket, type Socket } from '../socket.ts';
import { Profiles } from './profiles.ts';

const POST_COLLECTION = 'app.bsky.feed.post';
/** Times are not strictly ordered, and differ between servers, so resuming by time goes back a little. */
const REWIND_US = 5_000_000;
/** A replay that starts this long after the cursor has skipped something. */
const SKIPPED_MS = 30 * SECOND;

export interface BlueskyCursor {
  /** A sequence number means something only to the server that gave it. */
  host: string;
  sequence: number | undefined;
  timeUs: number;
}

const eventSchema = z.object({
  did: z.string().max(512),
  time_us: z.int().nonnegative(),
  cursor: z.int().nonnegative().optional().catch(undefined),
  kind: z.string(),
  commit: z
    .object({
      operation: z.string(),
      collection: z.string(),
      rkey: z.string().max(512),
      record: z.unknown().optional(),
    })
    .optional(),
  account: z.object({ status: z.string().nullish() }).optional(),
});
type JetstreamEvent = z.infer<typeof eventSchema>;

const recordSchema = z.object({ createdAt: z.string().catch('') });

/** Reads every post of the network from Jetstream's `/subscribe`. */
export class BlueskyConnector implements Connector<BlueskyCursor> {
  readonly name = 'bluesky';
  readonly retryDelay = usualRetryDelay;
  readonly #url: URL;
  readonly #profiles: Profiles | undefined;

  constructor(url: URL, profileUrl: URL | undefined) {
    this.#url = url;
    this.#profiles = profileUrl && new Profiles(profileUrl);
  }

  async enrich(posts: Post[], signal: AbortSignal): Promise<void> {
    await this.#profiles?.fill(posts, signal);
  }

  async connect(session: Session<BlueskyCursor>): Promise<void> {
    const { intake, signal } = session;
    const resumed = intake.cursor;
    const { socket, replaying } = await this.#open(session);
    await session.live();
    if (!resumed || !replaying) await session.missedUntil(Date.now());

    let awaited = resumed;
    for await (const frame of socket.frames) {
      const json = parseJson(frame);
      const event = eventSchema.safeParse(json).data;
      if (!event) {
        intake.reject('it is not a Jetstream event');
        continue;
      }
      if (awaited) {
        // A server may start a replay by time much earlier than it was asked to.
        if (event.time_us < awaited.timeUs - REWIND_US && !this.#follows(event, awaited)) continue;
        const time = Math.min(event.time_us / 1000, Date.now());
        if (time - awaited.timeUs / 1000 > SKIPPED_MS) await session.missedUntil(Math.floor(time));
        awaited = undefined;
      }
      this.#handle(event, json, intake);
      if (event.time_us / 1000 < Date.now() + CLOCK_SKEW_ALLOWANCE) {
        intake.cursor = { host: this.#url.host, sequence: event.cursor, timeUs: event.time_us };
        intake.cover(Math.floor(event.time_us / 1000));
      }
      if (intake.isFull) await intake.room(signal);
    }
  }

  #follows({ cursor }: JetstreamEvent, { host, sequence }: BlueskyCursor): boolean {
    return host === this.#url.host && cursor !== undefined && sequence !== undefined && cursor > sequence;
  }

  /** Tries the most exact cursor first. A server refuses one that is too old with 400. */
  async #open({ intake, signal, timeoutMs }: Session<BlueskyCursor>): Promise<{ socket: Socket; replaying: boolean }> {
    const { cursor } = intake;
    const choices: number[] = [];
    if (cursor?.sequence !== undefined && cursor.host === this.#url.host) choices.push(cursor.sequence);
    if (cursor) choices.push(Math.max(0, cursor.timeUs - REWIND_US));
    for (;;) {
      const choice = choices.shift();
      const url = new URL(this.#url);
      if (url.pathname === '/') url.pathname = '/subscribe';
      if (!url.searchParams.has('wantedCollections')) url.searchParams.set('wantedCollections', POST_COLLECTION);
      if (choice !== undefined) url.searchParams.set('cursor', String(choice));
      try {
        return { socket: await openSocket(url, { signal, timeoutMs }), replaying: choice !== undefined };
      } catch (error) {
        if (!(error instanceof Refusal) || error.kind !== 'refused') throw error;
        // There is no credential to mend, so even a 4xx is most likely a passing fault of the server or a proxy.
        if (error.status !== 400 || choice === undefined) throw new SourceFailure('http', error.message);
      }
    }
  }

  #handle(event: JetstreamEvent, json: unknown, intake: Intake<BlueskyCursor>): void {
    const { did, kind, commit, account } = event;
    if (kind === 'identity') this.#profiles?.forget(did);
    if (account?.status === 'deleted') intake.delete(accountDeletion(did));
    if (commit?.collection !== POST_COLLECTION) return;
    if (commit.operation === 'delete') intake.delete(`at://${did}/${POST_COLLECTION}/${commit.rkey}`);
    if (commit.operation !== 'create') return;

    const fields = fromJetstreamEvent(json);
    const record = recordSchema.safeParse(commit.record).data;
    if (typeof fields !== 'object' || !record) {
      intake.reject(typeof fields === 'string' ? fields : 'the post has no record');
      return;
    }
    // An imported archive would otherwise look like a burst of new posts.
    if ((parseIsoTime(record.createdAt) ?? Infinity) < fields.time - DAY) return;
    intake.add(fields);
  }
}

import { TagpulseError } from '../../core/base/errors.ts';
import { SECOND, toIso } from '../../core/base/time.ts';
import { Collection } from '../../core/documents/collection.ts';
import type { DocumentStore, StreamStore } from '../../core/ports/store.ts';
import { ensureStream, requireStream } from '../../core/streams/stream.ts';
import { noteUntimed } from '../../core/streams/untimed.ts';
import {
  emptyProgress,
  isActive,
  type Pace,
  type ReadOptions,
  type ReplayProgress,
  type ReplayState,
  type WireReplay,
} from '../../core/wire/replays.ts';
import { BookmarkStore } from './bookmark-store.ts';
import type { Update } from './player.ts';
import { checkPace } from './schedule.ts';

export const REPLAYS_COLLECTION = 'replays';
const MOST_ACTIVE = 20;
const MOST_KEPT = 50;
/** A command reports every second. */
const SILENCE_ALLOWED = 10 * SECOND;

export interface NewReplay {
  id: string;
  name: string;
  stream: string;
  origin: WireReplay['origin'];
  pace: Pace;
  readOptions: ReadOptions;
  sendAlerts: boolean;
}

export interface Replay extends NewReplay {
  /** Apart from `isPaused`, so that the player's reports and a user's pause cannot undo each other. */
  state: Exclude<ReplayState, 'paused'>;
  isPaused: boolean;
  error?: string;
  progress: ReplayProgress;
  createdAt: number;
  reportedAt: number;
  /** Tells the stream from a later one of the same name. */
  streamCreatedAt: number;
}

export function stateOf({ state, isPaused }: Replay): ReplayState {
  return isPaused && isActive(state) ? 'paused' : state;
}

export function toWireReplay(replay: Replay): WireReplay {
  const { id, name, stream, origin, sendAlerts, pace, progress } = replay;
  return {
    ...{ id, name, stream, origin, sendAlerts },
    state: stateOf(replay),
    error: replay.error ?? null,
    speed: pace.speed ?? null,
    rate: pace.rate ?? null,
    createdAt: toIso(replay.createdAt),
    ...progress,
  };
}

function notFound(id: string): TagpulseError {
  return new TagpulseError('not_found', `There is no replay with the id "${id}"`);
}

export class ReplayStore {
  readonly bookmarks: BookmarkStore;
  readonly #store: DocumentStore & StreamStore;
  readonly #replays: Collection<Replay>;

  constructor(store: DocumentStore & StreamStore) {
    this.bookmarks = new BookmarkStore(store);
    this.#store = store;
    this.#replays = new Collection(store, REPLAYS_COLLECTION);
  }

  /** Newest first. */
  async all(): Promise<Replay[]> {
    const replays = await Promise.all([...(await this.#replays.all()).values()].map((each) => this.#settle(each)));
    return replays.sort((a, b) => b.createdAt - a.createdAt);
  }

  async get(id: string): Promise<Replay | undefined> {
    const replay = await this.#replays.get(id);
    return replay && this.#settle(replay);
  }

  async require(id: string): Promise<Replay> {
    return (await this.get(id)) ?? Promise.reject(notFound(id));
  }

  async create(input: NewReplay): Promise<Replay> {
    checkPace(input.pace);
    const all = await this.all();
    const ended = all.filter(({ state }) => !isActive(state));
    if (all.length - ended.length >= MOST_ACTIVE) {
      throw new TagpulseError('limit_reached', `${MOST_ACTIVE} replays are already under way. Stop one first.`);
    }
    for (const { id } of ended.slice(MOST_KEPT)) await this.delete(id);
    await ensureStream(this.#store, input.stream, 'replay');
    const { createdAt: streamCreatedAt } = await requireStream(this.#store, input.stream);
    const now = Date.now();
    const replay: Replay = {
      ...input,
      state: 'preparing',
      isPaused: false,
      progress: emptyProgress(),
      createdAt: now,
      reportedAt: now,
      streamCreatedAt,
    };
    if (await this.#replays.create(input.id, replay)) return replay;
    throw new TagpulseError('conflict', 'This replay has already been started');
  }

  /** A report cannot bring back a replay that has ended, unless it was only thought dead. */
  async report(id: string, { state, error, progress }: Update): Promise<Replay> {
    const reported = await this.#change(id, (replay) => {
      if (isActive(replay.state) || replay.state === 'interrupted')
        return { ...replay, state, error, progress, reportedAt: Date.now() };
      return progress.sent >= replay.progress.sent ? { ...replay, progress } : undefined;
    });
    if (progress.untimed) await noteUntimed(this.#store, reported.stream, reported.streamCreatedAt);
    return reported;
  }

  setPaused(id: string, isPaused: boolean): Promise<Replay> {
    return this.#change(id, (replay) => {
      if (isActive(replay.state)) return { ...replay, isPaused };
      throw new TagpulseError(
        'conflict',
        `This replay cannot be ${isPaused ? 'paused' : 'resumed'}: its state is "${replay.state}"`,
      );
    });
  }

  stop(id: string, error?: string): Promise<Replay> {
    return this.#change(id, (replay) => (isActive(replay.state) ? { ...replay, state: 'stopped', error } : undefined));
  }

  delete(id: string): Promise<void> {
    return this.#replays.delete(id);
  }

  async #change(id: string, change: (replay: Replay) => Replay | undefined): Promise<Replay> {
    return (await this.#replays.update(id, (replay) => replay && change(replay))) ?? Promise.reject(notFound(id));
  }

  /** Ends a replay whose stream is gone, or whose command has fallen silent. */
  async #settle(replay: Replay): Promise<Replay> {
    if (!isActive(replay.state)) return replay;
    const stream = await this.#store.stream(replay.stream);
    if (stream?.createdAt !== replay.streamCreatedAt) return this.stop(replay.id, 'Its stream was deleted.');
    const isSilent = ({ origin, state, reportedAt }: Replay): boolean =>
      origin === 'command' && isActive(state) && Date.now() - reportedAt > SILENCE_ALLOWED;
    if (!isSilent(replay)) return replay;
    const error = 'The command that played it is gone. Run it again: posts are not counted twice.';
    return this.#change(replay.id, (latest) =>
      isSilent(latest) ? { ...latest, state: 'interrupted', error } : undefined,
    );
  }
}

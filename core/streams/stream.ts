import { TagpulseError } from '../base/errors.ts';
import { LIMITS } from '../base/limits.ts';
import { MINUTE } from '../base/time.ts';

export const STREAM_KINDS = ['live', 'demo', 'replay'] as const;
export type StreamKind = (typeof STREAM_KINDS)[number];

export const LIVE_STREAM = 'live';
export const DEMO_STREAM = 'demo';

/** A post dated further ahead than this is counted, but does not move its stream's clock. */
export const CLOCK_SKEW_ALLOWANCE = 2 * MINUTE;

export interface StreamRecord {
  name: string;
  kind: StreamKind;
  createdAt: number;
  posts: number;
  duplicates: number;
  firstTime: number | undefined;
  lastTime: number | undefined;
  /** The wall time at which `lastTime` last moved. */
  advancedAt: number | undefined;
}

/** A replay's clock is its newest post. Other clocks run on from there, so they keep moving in silence. */
export function streamClock(stream: StreamRecord, now: number): number {
  if (stream.lastTime === undefined || stream.advancedAt === undefined) return now;
  if (stream.kind === 'replay') return stream.lastTime;
  return Math.min(now, stream.lastTime + Math.max(0, now - stream.advancedAt));
}

// No dot at either end, since names become folder names.
const STREAM_NAME = /^[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_.-]{0,62}[\p{L}\p{M}\p{N}_-])?$/u;
export const STREAM_NAME_RULE =
  'a stream name has 1 to 64 letters, digits, "_", "-" or ".", and does not start with "-" or "."';

export function isStreamName(name: string): boolean {
  return STREAM_NAME.test(name);
}

/** What is needed here of the store, whose port is built on this file's types. */
interface StreamList {
  streams(): Promise<StreamRecord[]>;
  stream(name: string): Promise<StreamRecord | undefined>;
  createStream(name: string, kind: StreamKind): Promise<unknown>;
}

/** Why posts cannot go to a stream of this name, if they cannot. */
export async function refusalOfStream(store: StreamList, name: string): Promise<TagpulseError | undefined> {
  if (!isStreamName(name)) return new TagpulseError('invalid_request', `Invalid stream name: ${STREAM_NAME_RULE}`);
  if ((await store.stream(name)) || (await store.streams()).length < LIMITS.streams) return undefined;
  return new TagpulseError('limit_reached', `There are already ${LIMITS.streams} streams. Delete one first.`);
}

/** Makes the stream if it is new. */
export async function ensureStream(store: StreamList, name: string, kind: StreamKind): Promise<void> {
  if (isStreamName(name) && (await store.stream(name))) return;
  const refusal = await refusalOfStream(store, name);
  if (refusal) throw refusal;
  await store.createStream(name, kind);
}

export async function requireStream(store: StreamList, name: string): Promise<StreamRecord> {
  const stream = isStreamName(name) ? await store.stream(name) : undefined;
  if (!stream) throw new TagpulseError('not_found', `There is no stream named "${name.slice(0, 64)}"`);
  return stream;
}

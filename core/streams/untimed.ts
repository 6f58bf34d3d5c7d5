import { SECOND } from '../base/time.ts';
import { Collection } from '../documents/collection.ts';
import type { DocumentStore } from '../ports/store.ts';
import { CLOCK_SKEW_ALLOWANCE, type StreamRecord } from './stream.ts';

/** How many of a stream's posts came from a file without times, and so are dated by their replay. */
export const UNTIMED_SHARES = ['all', 'some'] as const;
export type UntimedShare = (typeof UNTIMED_SHARES)[number];

/** When such posts were sent. */
interface UntimedPeriod {
  /** Tells a stream from a later one of the same name. */
  streamCreatedAt: number;
  from: number;
  to: number;
}

/** Well within the allowance for clocks, so that most reports of a replay need no write. */
const PRECISION = 30 * SECOND;

function periodsIn(store: DocumentStore): Collection<UntimedPeriod> {
  return new Collection(store, '_untimed');
}

export async function noteUntimed(store: DocumentStore, stream: string, streamCreatedAt: number): Promise<void> {
  const now = Date.now();
  await periodsIn(store).update(stream, (known) => {
    if (!known || known.streamCreatedAt < streamCreatedAt) return { streamCreatedAt, from: now, to: now };
    return known.streamCreatedAt === streamCreatedAt && now - known.to > PRECISION ? { ...known, to: now } : undefined;
  });
}

/** A post that is dated outside the period brought a time of its own. */
export async function readUntimed(store: DocumentStore, stream: StreamRecord): Promise<UntimedShare | undefined> {
  const period = await periodsIn(store).get(stream.name);
  if (period?.streamCreatedAt !== stream.createdAt) return undefined;
  const { firstTime = period.from, lastTime = period.to } = stream;
  const isWithin = firstTime >= period.from - CLOCK_SKEW_ALLOWANCE && lastTime <= period.to + CLOCK_SKEW_ALLOWANCE;
  return isWithin && stream.kind === 'replay' ? 'all' : 'some';
}

export function forgetUntimed(store: DocumentStore, stream: string): Promise<void> {
  return periodsIn(store).delete(stream);
}

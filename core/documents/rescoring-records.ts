import type { DocumentStore } from '../ports/store.ts';
import type { StreamRecord } from '../streams/stream.ts';
import type { WireRescoring } from '../wire/rescoring.ts';
import { Collection } from './collection.ts';

export const RESCORING_COLLECTION = 'rescoring';

/** A stream's latest rescoring. The API makes it, and until it is done only the archive leader changes it. */
export interface Rescoring extends Pick<WireRescoring, 'done' | 'total' | 'rescored' | 'changed' | 'skipped'> {
  /** Tells a stream from a later one of the same name. */
  streamCreatedAt: number;
  stage: NonNullable<WireRescoring['stage']> | 'done';
  startedAt: number;
  finishedAt?: number;
  /** What it scores with. If that changes, it starts over. */
  scoring?: { model: string; classifier?: string; version: number };
  /** The tag version when its pass over the scores began. */
  tagVersion?: number;
  /** That pass is made again for new tags, and keeps the verdicts that the classifier has given. */
  isRepeat?: boolean;
  /** The times, both included, of the posts whose windows have changed, and whose samples may be out of date. */
  unsettled?: { from: number; to: number };
  /** The end of the newest window that it, or an earlier one, has changed. */
  changedUntil?: number;
  problem?: string;
}

export const NOTHING_RESCORED = {
  done: 0,
  total: 0,
  rescored: 0,
  changed: 0,
  skipped: { textExpired: 0, deleted: 0, damaged: 0, notArchived: 0 },
};

export function rescoringCollection(store: DocumentStore): Collection<Rescoring> {
  return new Collection(store, RESCORING_COLLECTION);
}

export function isRunning(run: Rescoring | undefined): boolean {
  return run !== undefined && run.stage !== 'done';
}

export function rescoringOf(stream: StreamRecord, stored: Rescoring | undefined): Rescoring | undefined {
  return stored?.streamCreatedAt === stream.createdAt ? stored : undefined;
}

export async function readRescoring(store: DocumentStore, stream: StreamRecord): Promise<Rescoring | undefined> {
  return rescoringOf(stream, await rescoringCollection(store).get(stream.name));
}

/** One that is running is left alone, because it follows every change of model and corrections by itself. */
export function requestRescoring(store: DocumentStore, stream: StreamRecord): Promise<Rescoring | undefined> {
  return rescoringCollection(store).update(stream.name, (stored) => {
    const latest = rescoringOf(stream, stored);
    if (isRunning(latest)) return undefined;
    const fresh = { ...NOTHING_RESCORED, streamCreatedAt: stream.createdAt, startedAt: Date.now() };
    return { ...fresh, stage: 'waiting', changedUntil: latest?.changedUntil };
  });
}

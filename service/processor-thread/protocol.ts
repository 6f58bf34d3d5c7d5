import type { LogBatch, LogRecord, PostLog } from '../../core/ports/log.ts';
import type { Meters } from '../../core/ports/meters.ts';
import type { Commit, Hint } from '../../core/ports/store.ts';
import { asBuffer, moving } from './calls.ts';

/** What the processor's thread asks of the main one, which owns the connections. */
export type HostApi = Pick<PostLog, 'append' | 'ends' | 'release'> &
  Pick<Meters, 'committed' | 'rejected'> & {
    store(method: string, args: unknown[]): Promise<unknown>;
    /** `missedHints` is how many of those the processor had heard when it decided to commit. */
    commit(commit: Commit, missedHints: number): Promise<boolean>;
    next(waitMs: number, rewindFirst: boolean): Promise<PackedBatch | undefined>;
  };

export type ThreadApi = {
  /** Fails if the model cannot be loaded. */
  prepare(): Promise<void>;
  run(partitions: number): Promise<void>;
  hint(hint: Hint): void;
  problem(): string | undefined;
  stop(): void;
};

/** A batch whose records share one buffer of their own, which can move between threads. */
export interface PackedBatch extends Omit<LogBatch, 'records'> {
  records: Array<Omit<LogRecord, 'value'> & { value: Uint8Array }>;
}

export function packBatch(batch: LogBatch): PackedBatch {
  const bytes = Buffer.allocUnsafeSlow(batch.records.reduce((sum, { value }) => sum + value.length, 0));
  let at = 0;
  const records = batch.records.map((record) => {
    const start = at;
    at += record.value.copy(bytes, at);
    return { ...record, value: bytes.subarray(start, at) };
  });
  return moving({ ...batch, records }, [bytes.buffer as ArrayBuffer]);
}

export function unpackBatch(batch: PackedBatch): LogBatch {
  return { ...batch, records: batch.records.map((record) => ({ ...record, value: asBuffer(record.value) })) };
}

export function packCommit(commit: Commit): Commit {
  // A small buffer lies in a pool that others share.
  const large = commit.streams.flatMap(({ outbox }) =>
    outbox && outbox.lines.length > Buffer.poolSize ? [outbox.lines.buffer] : [],
  );
  return moving(commit, large as ArrayBuffer[]);
}

export function unpackCommit(commit: Commit): Commit {
  for (const { seen, outbox } of commit.streams) {
    for (const ids of seen) ids.fingerprints = asBuffer(ids.fingerprints);
    if (outbox) outbox.lines = asBuffer(outbox.lines);
  }
  return commit;
}

import { LIMITS } from '../../core/base/limits.ts';
import type { ArchiveSwap, Commit, WindowChanges } from '../../core/ports/store.ts';

// The arguments of the larger scripts, in the order in which scripts.ts takes them.

export type Argument = string | number | Buffer;

export function list(items: readonly string[]): Argument[] {
  return [items.length, ...items];
}

export function commitArguments({ settingsRevision, offsets, streams, seenLimit, deadLetters }: Commit): Argument[] {
  const args: Argument[] = [
    ...list(streams.flatMap(({ outbox }) => outbox?.batch.id ?? [])),
    settingsRevision ?? '',
    offsets.length,
  ];
  for (const { partition, from, to } of offsets) args.push(partition, from, to);
  args.push(Date.now(), seenLimit, streams.length);
  for (const { stream, posts, duplicates, firstTime, lastTime, seen, outbox, windows } of streams) {
    args.push(stream, posts, duplicates, firstTime ?? '', lastTime ?? '', seen.length);
    for (const { partition, fingerprints } of seen) args.push(partition, fingerprints);
    if (outbox) args.push(1, outbox.batch.id, JSON.stringify(outbox.batch));
    else args.push(0);
    pushWindows(args, windows);
  }
  return args.concat(list(deadLetters.map((letter) => JSON.stringify(letter))), LIMITS.deadLetters);
}

export function swapArguments(swap: ArchiveSwap): Argument[] {
  const { stream, lease, settingsRevision, removeBatches, removeParts, addParts, windows } = swap;
  const guards = [stream, lease.name, lease.token, settingsRevision ?? ''];
  const args = [...guards, ...list(removeBatches), ...list(removeParts), addParts.length];
  for (const part of addParts) args.push(part.name, JSON.stringify(part));
  if (windows) pushWindows(args, windows);
  else args.push(0, '');
  return args;
}

function pushWindows(args: Argument[], { timelines, hint }: WindowChanges): void {
  args.push(timelines.length);
  for (const { series, step, chunks } of timelines) {
    args.push(series, step, chunks.length);
    for (const { block, data } of chunks) args.push(block, data);
  }
  args.push(JSON.stringify(hint));
}

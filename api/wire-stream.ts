import { toIso } from '../core/base/time.ts';
import type { DocumentStore } from '../core/ports/store.ts';
import { type StreamRecord, streamClock } from '../core/streams/stream.ts';
import { readUntimed } from '../core/streams/untimed.ts';
import type { WireStream } from '../core/wire/streams.ts';

export async function toWireStream(store: DocumentStore, stream: StreamRecord): Promise<WireStream> {
  const { name, kind, posts, duplicates, createdAt, firstTime, lastTime } = stream;
  return {
    name,
    kind,
    createdAt: toIso(createdAt),
    posts,
    duplicates,
    firstTime: firstTime === undefined ? null : toIso(firstTime),
    lastTime: lastTime === undefined ? null : toIso(lastTime),
    clock: toIso(streamClock(stream, Date.now())),
    untimed: await readUntimed(store, stream),
  };
}

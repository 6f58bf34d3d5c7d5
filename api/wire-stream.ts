import { toIso } from '../core/base/time.ts';
import { type StreamRecord, streamClock } from '../core/streams/stream.ts';
import type { WireStream } from '../core/wire/streams.ts';

export function toWireStream(stream: StreamRecord): WireStream {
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
  };
}

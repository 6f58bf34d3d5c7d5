import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { messageOf, TagpulseError } from '../../../core/base/errors.ts';
import { type Input, pipeInput } from '../input.ts';
import { FILE_LIMITS } from '../limits.ts';
import { fileError } from '../table.ts';

const RATIO_CHECKED_FROM = 32 * 1024 * 1024;

export function checkUnpackedSize(unpacked: number, packed: number, limit: number | undefined): void {
  if (limit === undefined) return;
  if (unpacked > limit) throw new TagpulseError('too_large', `it unpacks to more than the limit of ${limit} bytes`);
  if (unpacked > RATIO_CHECKED_FROM && unpacked > packed * FILE_LIMITS.packingRatio) {
    throw new TagpulseError('too_large', `it unpacks to more than ${FILE_LIMITS.packingRatio} times its size`);
  }
}

/** An input made from another. Closing it leaves the other open. */
export function derivedInput(source: Input, bytes: Input['bytes']): Input {
  let copy: Input | undefined;
  return {
    name: source.name,
    get fraction() {
      return source.fraction;
    },
    set fraction(fraction: number) {
      source.fraction = fraction;
    },
    bytes,
    wholeFile() {
      copy ??= pipeInput(source.name, bytes(true));
      return copy.wholeFile();
    },
    close: async () => copy?.close(),
  };
}

export function gunzipped(source: Input, limit: number | undefined): Input {
  return derivedInput(source, async function* (isLastPass) {
    const gunzip = createGunzip({ chunkSize: 128 * 1024 });
    const chunks = source.bytes(isLastPass)[Symbol.asyncIterator]();
    // A failure destroys `gunzip` with the error, and so reaches the loop below.
    pipeline({ [Symbol.asyncIterator]: () => chunks }, gunzip).catch(() => undefined);
    let size = 0;
    try {
      for await (const chunk of gunzip as AsyncIterable<Buffer>) {
        size += chunk.length;
        checkUnpackedSize(size, gunzip.bytesWritten, limit);
        yield chunk;
      }
    } catch (error) {
      if (error instanceof TagpulseError) throw error;
      throw fileError(`its gzip data is damaged or cut off (${messageOf(error)})`, error);
    } finally {
      // A read may still be under way, and the next pass must not start before it is saved.
      await chunks.return?.();
    }
  });
}

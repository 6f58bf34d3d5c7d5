import { Transform } from 'node:stream';
import type { preParsingHookHandler } from 'fastify';
import { TagpulseError } from '../../core/base/errors.ts';
import { LIMITS } from '../../core/base/limits.ts';

const MAX_BYTES_IN_FLIGHT = 16 * LIMITS.ingestBodyBytes;

/** Bounds the bodies held at once. A declared length is reserved before it is read, and chunks as they arrive. */
export function limitBytesInFlight(): preParsingHookHandler {
  let inFlight = 0;
  return ({ headers }, reply, body, done) => {
    let reserved = 0;
    let isClosed = false;
    reply.raw.once('close', () => {
      isClosed = true;
      inFlight -= reserved;
    });
    const reserve = (bytes: number): TagpulseError | null => {
      if (isClosed || inFlight + bytes > MAX_BYTES_IN_FLIGHT) {
        return new TagpulseError('unavailable', 'Too many posts are being sent at once. Try again shortly.');
      }
      inFlight += bytes;
      reserved += bytes;
      return null;
    };

    const declared = headers['content-length'];
    if (declared !== undefined) return done(reserve(Math.min(Number(declared), LIMITS.ingestBodyBytes)), body);
    const counted = new Transform({ transform: (chunk, _encoding, next) => next(reserve(chunk.length), chunk) });
    // The parser stops listening once it has refused the body. A pipeline would cut the connection before the reply.
    counted.on('error', () => body.resume());
    body.on('error', (error) => counted.destroy(error));
    done(null, body.pipe(counted));
  };
}

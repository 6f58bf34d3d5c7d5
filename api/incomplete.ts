import type { FastifyReply } from 'fastify';
import type { Period } from '../core/archive/coverage.ts';
import { toIso } from '../core/base/time.ts';
import { INCOMPLETE_HEADER, type Lack, type UnknownPeriod } from '../core/wire/storage.ts';

export interface Incompleteness {
  incomplete?: true;
  lacks?: Lack[];
}

/** Sets the header if anything is lacking, and gives the same as fields for the body. */
export function markIncomplete(reply: FastifyReply, reasons: readonly Lack[]): Incompleteness {
  reply.removeHeader(INCOMPLETE_HEADER);
  if (reasons.length === 0) return {};
  const lacks = [...new Set(reasons)];
  reply.header(INCOMPLETE_HEADER, lacks.join(', '));
  return { incomplete: true, lacks };
}

/** Null stands for the beginning of time. */
export function isoOrNull(time = -Infinity): string | null {
  return time === -Infinity ? null : toIso(time);
}

export function toWirePeriod({ from, to, reason }: Period): UnknownPeriod {
  return { from: isoOrNull(from), to: toIso(to), reason };
}

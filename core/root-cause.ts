import { messageOf } from './errors.ts';

/** `fetch` says only "fetch failed", and a host with several addresses fails with an empty message. */
export function rootMessageOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return rootMessageOf(error.errors[0]);
  return error instanceof Error && error.cause ? rootMessageOf(error.cause) : messageOf(error);
}

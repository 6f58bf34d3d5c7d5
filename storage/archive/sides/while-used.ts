import { MINUTE } from '../../../core/base/time.ts';

/**
 * Options of a cache about segments. Most segments are merged away within a minute, and nothing tells a cache so.
 * With only a limit of size, it would fill up with entries that nobody will ask for again.
 */
export const WHILE_USED = { ttl: 5 * MINUTE, updateAgeOnGet: true, ttlAutopurge: true };

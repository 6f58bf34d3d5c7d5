import rateLimit from '@fastify/rate-limit';
import type { FastifyReply } from 'fastify';
import { TagpulseError } from '../../core/base/errors.ts';
import { MINUTE } from '../../core/base/time.ts';
import type { App } from '../app-type.ts';

export type RateCheck = (reply: FastifyReply, admitted: boolean) => Promise<void>;

/** Requests without a valid token are counted apart: behind a proxy they would use up everybody's allowance. */
export async function rateCheck(app: App, perMinute: number): Promise<RateCheck> {
  if (perMinute === 0) return async () => {};
  await app.register(rateLimit, { global: false });
  const counter = (): ReturnType<App['createRateLimit']> => app.createRateLimit({ max: perMinute, timeWindow: MINUTE });
  const [countAdmitted, countRefused] = [counter(), counter()];
  return async (reply, admitted) => {
    const usage = await (admitted ? countAdmitted : countRefused)(reply.request);
    if (usage.isAllowed || !usage.isExceeded) return;
    reply.header('retry-after', usage.ttlInSeconds);
    throw new TagpulseError(
      'rate_limited',
      `More than ${perMinute} requests in a minute. Try again in ${usage.ttlInSeconds} s, or raise --rate-limit.`,
    );
  };
}

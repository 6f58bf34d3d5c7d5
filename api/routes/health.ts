import { z } from 'zod';
import { errorSchema } from '../../core/wire/common.ts';
import type { Routes } from '../app-type.ts';

export interface Health {
  /** By part: `ok`, or what is wrong with it. */
  checks(): Promise<Record<string, string>>;
  /** The same for S3, if it is used. Ingest and live charts go on without it, so it cannot make a process unready. */
  bucket?: () => Promise<string>;
  metrics(): Promise<{ contentType: string; text: string }>;
}

const readinessSchema = z.object({ status: z.string(), checks: z.record(z.string(), z.string()) });

export function healthRoutes(health: Health): Routes {
  return (app) => {
    app.get(
      '/healthz',
      { schema: { summary: 'Whether the process runs', response: { 200: z.object({ status: z.literal('ok') }) } } },
      async () => ({ status: 'ok' as const }),
    );

    const response = { 200: readinessSchema, 503: readinessSchema.extend(errorSchema.shape) };
    app.get(
      '/readyz',
      { schema: { summary: 'Whether it can do its work, and why not', response } },
      async (_, reply) => {
        const [needed, s3] = await Promise.all([health.checks(), health.bucket?.()]);
        const checks = s3 ? { ...needed, s3 } : needed;
        const problems = new Set(Object.values(needed).filter((result) => result !== 'ok'));
        if (problems.size === 0) return { status: s3 && s3 !== 'ok' ? 'degraded' : 'ok', checks };
        const error = { code: 'unavailable', message: [...problems].join('; ') };
        return reply.status(503).send({ status: 'unavailable', checks, error });
      },
    );

    app.get('/metrics', { schema: { summary: 'Prometheus metrics' } }, async (_, reply) => {
      const { contentType, text } = await health.metrics();
      return reply.type(contentType).send(text);
    });
  };
}

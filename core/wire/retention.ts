import { z } from 'zod';
import { stepSchema } from './common.ts';

/** GET /api/retention */
export const retentionSchema = z.object({
  windowSeconds: z.record(stepSchema, z.number().nullable()).describe('By step; null is for ever'),
});
export type WireRetention = z.infer<typeof retentionSchema>;

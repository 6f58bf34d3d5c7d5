import { z } from 'zod';
import { isoTimeSchema } from './common.ts';

/** POST and GET /api/streams/:stream/rescore */
export const rescoringSchema = z.object({
  state: z.enum(['never', 'running', 'done']),
  stage: z
    .enum(['waiting', 'scores', 'oldSamples', 'newSamples'])
    .nullable()
    .describe('While it runs: it waits for counted posts to be archived, and then makes up to three passes'),
  done: z.number().describe('Posts that the current pass has been through'),
  total: z.number().describe('Posts in the current pass'),
  model: z.string().nullable().describe('Null until the first pass begins'),
  startedAt: isoTimeSchema.nullable(),
  finishedAt: isoTimeSchema.nullable(),
  rescored: z.number().describe('Posts that were scored again'),
  changed: z.number().describe('Those that got another score or label'),
  skipped: z
    .object({
      textExpired: z.number(),
      deleted: z.number().describe('By their authors, and not yet erased'),
      damaged: z.number().describe('In files that cannot be read'),
      notArchived: z.number().describe('Counted, but expired, erased, or left out by --archive matched'),
    })
    .describe('Posts that keep their old score, also in the windows. Final once it is done'),
  problem: z.string().nullable().describe('Why it is held up. It tries again by itself'),
});
export type WireRescoring = z.infer<typeof rescoringSchema>;

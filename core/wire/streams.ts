import { z } from 'zod';
import { STREAM_KINDS } from '../streams/stream.ts';
import { UNTIMED_SHARES } from '../streams/untimed.ts';
import { isoTimeSchema } from './common.ts';

export const streamSchema = z.object({
  name: z.string(),
  kind: z.enum(STREAM_KINDS).describe('A demo stream is synthetic; a replay stream never expires'),
  createdAt: isoTimeSchema,
  posts: z.number().describe('Posts counted, matched by a tag or not'),
  duplicates: z.number(),
  firstTime: isoTimeSchema.nullable(),
  lastTime: isoTimeSchema.nullable(),
  clock: isoTimeSchema,
  untimed: z
    .enum(UNTIMED_SHARES)
    .optional()
    .describe('Its posts came from a file without times, and are dated when they were sent'),
});
export type WireStream = z.infer<typeof streamSchema>;

export const streamListSchema = z.array(streamSchema);

const lineNotesSchema = z.array(z.object({ line: z.number(), reason: z.string() })).optional();

export const ingestResultSchema = z.object({
  accepted: z.number(),
  rejected: z.number(),
  errors: lineNotesSchema.describe('The first rejected lines'),
  warnings: lineNotesSchema.describe('The first lines that were accepted although their time looks wrong'),
});
export type IngestResult = z.infer<typeof ingestResultSchema>;

export const progressSchema = z.object({
  lag: z.number().describe('Log records that are accepted but not yet counted'),
  appended: z.array(z.number()).describe("Each partition's end offset"),
  counted: z.array(z.number()).describe("Each partition's committed offset"),
  countedLines: z.number().describe('Of the records at those offsets, which a slow model counts in parts'),
  unarchived: z.number().describe('Posts that are counted but not yet in the archive'),
});
export type WireProgress = z.infer<typeof progressSchema>;

export const deadLetterListSchema = z.array(
  z.object({ partition: z.number(), offset: z.number(), time: isoTimeSchema, reason: z.string(), excerpt: z.string() }),
);

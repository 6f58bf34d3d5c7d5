import { z } from 'zod';
import { LIMITS } from '../base/limits.ts';
import { ACCENTS, TAG_SENTIMENTS } from '../query/syntax.ts';
import { isoTimeSchema, streamNameSchema } from './common.ts';

export const accentsSchema = z.enum(ACCENTS).describe('With `ignore`, `cafe` and `café` match each other');

export const tagSentimentSchema = z
  .enum(TAG_SENTIMENTS)
  .describe('What its scores are of: the whole `post`, or the attitude `toward` the words that the query matched');

const streamsSchema = z
  .array(streamNameSchema)
  .max(LIMITS.streams)
  .nullable()
  .describe('The streams in which it counts, or null for all');

export const tagSchema = z.object({
  id: z.string(),
  name: z.string(),
  query: z.string(),
  accents: accentsSchema,
  sentiment: tagSentimentSchema,
  streams: streamsSchema,
  color: z.number().describe("A slot in the dashboard's palette, from 0"),
  hidden: z.boolean(),
});
export type WireTag = z.infer<typeof tagSchema>;

export const tagListSchema = z.array(tagSchema);

export const removedTagListSchema = z.array(
  tagSchema.extend({ removedAt: isoTimeSchema, restorableUntil: isoTimeSchema }),
);
export type WireRemovedTag = z.infer<typeof removedTagListSchema>[number];

const nameSchema = z.string().trim().min(1).max(LIMITS.tagNameLength);
export const newTagSchema = z.object({
  query: z.string(),
  name: nameSchema.optional(),
  accents: accentsSchema.optional(),
  sentiment: tagSentimentSchema.optional(),
  streams: streamsSchema.optional(),
});
export const tagChangeSchema = z.object({
  query: z.string().optional(),
  name: nameSchema.optional(),
  accents: accentsSchema.optional(),
  sentiment: tagSentimentSchema.optional(),
  streams: streamsSchema.optional(),
  hidden: z.boolean().optional(),
});

import { z } from 'zod';
import { LIMITS } from '../base/limits.ts';
import { PRESETS, type Preset } from '../windows/range-presets.ts';
import { isoTimeSchema, streamNameSchema, timeInputSchema } from './common.ts';

const nameSchema = z.string().trim().min(1).max(LIMITS.viewNameLength);
const presetSchema = z.enum(Object.keys(PRESETS) as Preset[]).describe("Ends at the stream's clock");

/** POST /api/views */
export const newViewSchema = z.object({
  name: nameSchema,
  stream: streamNameSchema,
  tags: z.array(z.string()).max(LIMITS.viewTags).default([]).describe("Ids. With none, all of the stream's tags"),
  range: z.union([presetSchema, z.object({ from: timeInputSchema, to: timeInputSchema })]).default('all'),
  allPosts: z.boolean().default(false).describe('Whether all posts are charted beside the tags'),
});
export type NewView = z.infer<typeof newViewSchema>;

/** PATCH /api/views/:id */
export const viewChangeSchema = z.object({ name: nameSchema });

export const viewSchema = z.object({
  id: z.string(),
  name: z.string(),
  stream: z.string(),
  streamGone: z.boolean(),
  tags: z.array(
    z.object({
      id: z.string(),
      name: z.string(),
      gone: z.boolean().describe('It was removed, or no longer counts in the stream'),
    }),
  ),
  range: z.union([presetSchema, z.object({ from: isoTimeSchema, to: isoTimeSchema })]),
  allPosts: z.boolean(),
});
export type WireView = z.infer<typeof viewSchema>;

/** GET /api/views, by name. Announced as `views`. */
export const viewListSchema = z.array(viewSchema);

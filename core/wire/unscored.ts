import { z } from 'zod';
import { LIMITS } from '../base/limits.ts';

export const unscoredSchema = z.object({
  posts: z.number().describe('How many were looked at'),
  unscored: z.number(),
  nothingToScore: z.number().describe('Of the unscored: blank posts, and notices such as [deleted]'),
  languages: z
    .array(z.object({ lang: z.string(), count: z.number() }))
    .describe('Of the unscored: those in each language that the model does not cover, largest first'),
});
export type Unscored = z.infer<typeof unscoredSchema>;

const codeSchema = z.string().max(LIMITS.postFieldLength);

/** POST /api/unscored, which answers with `unscoredSchema`. */
export const surveySchema = z.object({
  posts: z
    .array(
      z.object({
        text: z.string().max(LIMITS.postTextLength),
        lang: codeSchema.optional(),
        langs: z.array(codeSchema).max(LIMITS.postLanguages).optional(),
      }),
    )
    .max(LIMITS.surveyedPosts),
});

import { z } from 'zod';
import { isoTimeSchema } from './common.ts';
import { limitSchema, postFilterSchema } from './history.ts';
import { incompleteShape } from './storage.ts';

/** A group of posts, counted as a window counts them. */
export const mixSchema = z.object({
  count: z.number(),
  scored: z.number(),
  avgSentiment: z.number().nullable(),
  positive: z.number(),
  neutral: z.number(),
  negative: z.number(),
});
export type WireMix = z.infer<typeof mixSchema>;

export const rankingQuerySchema = postFilterSchema.extend({ limit: limitSchema(10, 200) });

const hashtagSchema = mixSchema.extend({ hashtag: z.string().describe('In lower case, without the "#"') });

/** GET /api/streams/:stream/trends/hashtags, with `rankingQuerySchema`. Poll it to keep it live. */
export const hashtagTrendsSchema = z.object({
  top: z.array(hashtagSchema).describe('Over the whole range'),
  rising: z
    .array(
      hashtagSchema.extend({
        expected: z.number().describe('The count that its own earlier rate would have given'),
        growth: z.number().nullable().describe('`count` over `expected`; null for a new hashtag'),
      }),
    )
    .describe('Counted from `risingSince` to the end of the range'),
  risingSince: isoTimeSchema.nullable(),
  ...incompleteShape,
});
export type HashtagTrends = z.infer<typeof hashtagTrendsSchema>;

const tellingWordSchema = z.object({
  word: z.string().describe('A phrase, word, hashtag or emoji, in lower case'),
  count: z.number().describe('Posts of this label that hold it'),
  texts: z.number().describe('The same with copies counted once, as they are for `strength`'),
  otherCount: z.number().describe('Posts of the other labels that hold it'),
  strength: z.number().describe('The z-score of the log odds ratio'),
});

/** GET /api/streams/:stream/trends/words */
export const tellingWordsQuerySchema = rankingQuerySchema.omit({ sentiment: true });
export const tellingWordsSchema = z.object({
  negative: z.array(tellingWordSchema),
  positive: z.array(tellingWordSchema),
  posts: z.number().describe('Posts in the range'),
  sampled: z.number().describe('How many of them were read; a large range is sampled evenly'),
  ...incompleteShape,
});
export type TellingWords = z.infer<typeof tellingWordsSchema>;

/** GET /api/streams/:stream/trends/share, with `rangeQuerySchema`. Every tag of the stream, largest first. */
export const shareOfVoiceSchema = z.array(
  mixSchema.extend({
    tagId: z.string(),
    share: z.number().describe("The tag's count over the sum of all tags' counts, from 0 to 1"),
  }),
);
export type ShareOfVoice = z.infer<typeof shareOfVoiceSchema>;

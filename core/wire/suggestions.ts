import { z } from 'zod';
import { limitSchema, rangeQuerySchema } from './history.ts';
import { incompleteShape } from './storage.ts';
import { accentsSchema } from './tags.ts';

const sampleShape = {
  posts: z.number().describe('Posts in the range'),
  sampled: z.number().describe('How many of them were read. If that is fewer, the counts are estimates'),
  ...incompleteShape,
};

/** GET /api/streams/:stream/suggestions */
export const suggestionsQuerySchema = rangeQuerySchema.extend({
  accents: accentsSchema.default('exact'),
  limit: limitSchema(10, 50),
});
export const suggestionSchema = z.object({
  query: z.string(),
  kind: z.enum(['hashtag', 'mention', 'cashtag', 'name', 'word']).describe('`word` is for scripts without capitals'),
  count: z.number().describe('The posts that a tag of this query would match'),
});
export type Suggestion = z.infer<typeof suggestionSchema>;
export const suggestionsSchema = z.object({ suggestions: z.array(suggestionSchema), ...sampleShape });
export type WireSuggestions = z.infer<typeof suggestionsSchema>;

/** GET /api/streams/:stream/related-forms */
export const relatedFormsQuerySchema = suggestionsQuerySchema.extend({ query: z.string() });
export const relatedFormSchema = z.object({
  form: z.string(),
  adds: z.number().describe('The posts that it matches and the query does not'),
  query: z.string().describe('The query with this form added'),
});
export type RelatedForm = z.infer<typeof relatedFormSchema>;
export const relatedFormsSchema = z.object({ forms: z.array(relatedFormSchema), ...sampleShape });
export type WireRelatedForms = z.infer<typeof relatedFormsSchema>;

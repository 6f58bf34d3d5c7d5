import type { Selection } from '../ports/archive.ts';

/** What a post gains where its score is toward a tag. */
export const TOWARD_FIELDS: readonly string[] = ['scoredToward', 'postScore', 'postSentiment'];

/** The id of the selection's tag, if that is scored toward its targets. */
export function towardTagOf({ tags, filter }: Selection): string | undefined {
  return tags.find(({ id, sentiment }) => id === filter.tag && sentiment === 'toward')?.id;
}

import { TagMatcher } from '../../core/query/matcher.ts';
import { tokenize } from '../../core/text/tokenize.ts';

/** Whether a tag matches a post, or a bare text. */
export function matches(query, post, accents = 'exact') {
  const full = typeof post === 'string' ? { text: post } : post;
  return new TagMatcher([{ query, accents }]).match(full, tokenize(full.text)).length === 1;
}

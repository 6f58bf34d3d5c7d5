import { parseQuery } from '../core/query/parse.ts';
import type { Query } from '../core/query/syntax.ts';
import { foldText } from '../core/text/characters.ts';

function termsOf(query: Query): string[] {
  if (query.type === 'term') return [query.source];
  if (query.type === 'near') return [...query.left, ...query.right].flatMap(termsOf);
  return query.type === 'and' || query.type === 'or' ? query.operands.flatMap(termsOf) : [];
}

export interface TagWords {
  /** As written in the query. */
  terms: string[];
  /** The folded starts of words, from terms such as `delay*`. */
  prefixes: string[];
}

/** What a tag searches for. Its posts hold these words by definition, so they tell nothing about them. */
export function tagWords(query = '*'): TagWords {
  const terms = termsOf(parseQuery(query));
  const prefixes = terms.flatMap((term) => /[\p{L}\p{M}\p{N}_]+(?=\*$)/u.exec(term) ?? []);
  return { terms, prefixes: prefixes.map(foldText) };
}

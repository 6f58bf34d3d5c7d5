import { compile, type Matchable } from '../../core/query/compile.ts';
import { parseQuery } from '../../core/query/parse.ts';
import type { TagQuery } from '../../core/query/syntax.ts';
import { keepPlaces } from '../../core/query/term-index.ts';
import { TermSearch } from '../../core/query/term-search.ts';
import type { TargetFinder } from './term-targets.ts';

/**
 * Finds a tag's target in posts that it counted. The whole query is not tested again, since a sample may lack a field
 * or the end of the text that made it match. Throws a `QueryError` for a bad query.
 */
export function tagTargets({ query, accents }: TagQuery): (post: Matchable) => TargetFinder {
  const search = new TermSearch(accents);
  const { candidates, subject } = compile(parseQuery(query), search, (post) => post.lang);
  keepPlaces(candidates);
  return (post) => (tokens, lang) => {
    search.run(tokens, post.hashtags);
    return search.spansOf(subject({ ...post, lang }));
  };
}

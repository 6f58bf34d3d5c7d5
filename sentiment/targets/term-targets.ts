import { LIMITS } from '../../core/base/limits.ts';
import type { Target } from '../../core/ports/scorer.ts';
import { compile } from '../../core/query/compile.ts';
import { parseQuery } from '../../core/query/parse.ts';
import { QueryError } from '../../core/query/query-error.ts';
import type { Query } from '../../core/query/syntax.ts';
import { keepPlaces } from '../../core/query/term-index.ts';
import { TermSearch } from '../../core/query/term-search.ts';
import { toLeaf } from '../../core/query/terms.ts';
import type { Tokens } from '../../core/text/tokens.ts';
import { findLoosely } from './loose-spelling.ts';

/** `lang` is the language that the text is written in, if that is known. */
export type TargetFinder = (tokens: Tokens, lang: string | undefined) => Target;

/** Spaces, brackets, quotes and dashes are common in names, so they alone do not make one a query. */
const OPERATOR = /(?<![^\s)"”])(?:OR|AND|NOT|NEAR\/\d+)(?![^\s("“])|\*/;
/** A search is dear to make, so terms share one, until they add up to this many characters. */
const MOST_CHARACTERS = 20_000;

function ifValid(read: () => Query): Query[] {
  try {
    return [read()];
  } catch (error) {
    if (error instanceof QueryError) return [];
    throw error;
  }
}

/** The ways to match a term as a tag would, in the order in which they are tried. */
function queriesOf(term: string): Query[] {
  const phrase = ifValid(() => toLeaf({ type: 'phrase', text: term, position: 0 }));
  return OPERATOR.test(term) ? [...phrase, ...ifValid(() => parseQuery(term))] : phrase;
}

/** Finds names as people type them: as a phrase, else as a query with operators, else by their letters. */
export class TermTargets {
  #search: TermSearch | undefined;
  #characters = 0;
  readonly #compiled = new Map<string, ReturnType<typeof compile>[]>();

  /** Undefined for a blank term. Any other will do. */
  finderOf(typed: string | null | undefined): TargetFinder | undefined {
    const term = typed?.trim().normalize('NFC');
    if (!term) return undefined;
    return (tokens, lang) => this.#match(term, tokens, lang) ?? findLoosely(term, tokens);
  }

  #match(term: string, tokens: Tokens, lang: string | undefined): Target | undefined {
    if (term.length > LIMITS.queryLength) return undefined;
    if (!this.#search || this.#characters > MOST_CHARACTERS) {
      this.#search = new TermSearch('exact');
      this.#characters = 0;
      this.#compiled.clear();
    }
    const search = this.#search;
    let queries = this.#compiled.get(term);
    if (!queries) {
      queries = queriesOf(term).map((query) => compile(query, search, (post) => post.lang));
      for (const { candidates } of queries) keepPlaces(candidates);
      this.#compiled.set(term, queries);
      this.#characters += term.length;
    }
    search.run(tokens, undefined);
    const post = { lang };
    return queries
      .map(({ test, subject }) => (test(post) ? search.spansOf(subject(post)) : []))
      .find((spans) => spans.length > 0);
  }
}

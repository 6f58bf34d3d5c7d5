import type { PostLanguages } from '../posts/post.ts';
import type { Tokens } from '../text/tokens.ts';
import { compile, type Matchable, type Test } from './compile.ts';
import { parseQuery } from './parse.ts';
import type { TagQuery } from './syntax.ts';
import { TermSearch } from './term-search.ts';

/** Gives the language that a post is written in, where its `lang` does not say it. */
export type LanguageDetector = (post: PostLanguages, tokens: Tokens) => string | undefined;

/** Matches many queries at once. A query is evaluated only for posts that hold one of its terms. */
export class TagMatcher {
  /** One for each value of `accents` that is in use. */
  readonly #searches: TermSearch[] = [];
  readonly #tests: Test[] = [];
  readonly #unanchored: number[] = [];
  readonly #testedIn: Float64Array;
  /** The tokens of the post that is being matched, until its language has been asked for. */
  #undetected: Tokens | undefined;
  #language: string | undefined;

  /** Throws a `QueryError` for a bad query. `detect` runs at most once for a post, and only if a `lang:` is reached. */
  constructor(queries: readonly TagQuery[], detect: LanguageDetector = ({ detectedLang }) => detectedLang) {
    const languageOf = (post: Matchable): string | undefined => {
      if (this.#undetected) this.#language = detect(post, this.#undetected) ?? post.lang;
      this.#undetected = undefined;
      return this.#language;
    };
    this.#testedIn = new Float64Array(queries.length);
    for (const [index, { query, accents }] of queries.entries()) {
      const search = this.#searches.find((each) => each.accents === accents) ?? new TermSearch(accents);
      if (!this.#searches.includes(search)) this.#searches.push(search);
      const { test, anchors } = compile(parseQuery(query), search, languageOf);
      this.#tests.push(test);
      if (!anchors) this.#unanchored.push(index);
      for (const anchor of new Set(anchors)) anchor.triggers.push(index);
    }
  }

  /** The indexes of the queries that match, in rising order. `tokens` are those of the post's text. */
  match(post: Matchable, tokens: Tokens): number[] {
    let matches: number[] | undefined;
    this.#undetected = tokens;
    for (const termSearch of this.#searches) {
      termSearch.run(tokens, post.hashtags);
      const { search, found, foundCount } = termSearch.index;
      for (let at = 0; at < foundCount; at++) {
        for (const index of found[at].triggers) {
          if (this.#testedIn[index] === search) continue;
          this.#testedIn[index] = search;
          if (this.#tests[index](post)) matches = withInOrder(matches, index);
        }
      }
    }
    for (const index of this.#unanchored) {
      if (this.#tests[index](post)) matches = withInOrder(matches, index);
    }
    return matches ?? [];
  }
}

/** Most posts match one query, and an array that is made with its element is far smaller than one that grew. */
function withInOrder(sorted: number[] | undefined, value: number): number[] {
  if (!sorted) return [value];
  let at = sorted.length;
  for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
  sorted[at] = value;
  return sorted;
}

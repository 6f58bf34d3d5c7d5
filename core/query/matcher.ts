import type { Target } from '../ports/scorer.ts';
import type { PostLanguages } from '../posts/post.ts';
import type { Tokens } from '../text/tokens.ts';
import { compile, type Matchable, type Test } from './compile.ts';
import { parseQuery } from './parse.ts';
import type { TagQuery, TagSentiment } from './syntax.ts';
import { keepPlaces } from './term-index.ts';
import { TermSearch } from './term-search.ts';

const NO_TARGET: Target = [];

/** Gives the language that a post is written in, where its `lang` does not say it. */
export type LanguageDetector = (post: PostLanguages, tokens: Tokens) => string | undefined;

/** Matches many queries at once. A query is evaluated only for posts that hold one of its terms. */
export class TagMatcher {
  /** One for each value of `accents` that is in use. */
  readonly #searches: TermSearch[] = [];
  readonly #tests: Test[] = [];
  /** Only for the queries that are scored toward their targets. */
  readonly #targets: Array<((post: Matchable) => Target) | undefined> = [];
  readonly #unanchored: number[] = [];
  readonly #testedIn: Float64Array;
  /** The tokens of the post that is being matched, until its language has been asked for. */
  #undetected: Tokens | undefined;
  #language: string | undefined;

  /** Throws a `QueryError` for a bad query. `detect` runs at most once for a post, and only if a `lang:` is reached. */
  constructor(
    queries: ReadonlyArray<TagQuery & { sentiment?: TagSentiment }>,
    detect: LanguageDetector = ({ detectedLang }) => detectedLang,
  ) {
    const languageOf = (post: Matchable): string | undefined => {
      if (this.#undetected) this.#language = detect(post, this.#undetected) ?? post.lang;
      this.#undetected = undefined;
      return this.#language;
    };
    this.#testedIn = new Float64Array(queries.length);
    for (const [index, { query, accents, sentiment }] of queries.entries()) {
      const search = this.#searches.find((each) => each.accents === accents) ?? new TermSearch(accents);
      if (!this.#searches.includes(search)) this.#searches.push(search);
      const { test, anchors, candidates, subject } = compile(parseQuery(query), search, languageOf);
      this.#tests.push(test);
      if (sentiment === 'toward') keepPlaces(candidates);
      this.#targets.push(sentiment === 'toward' ? (post) => search.spansOf(subject(post)) : undefined);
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

  /**
   * The target of each of these matches of the last post, whose tokens must be unchanged. It is empty for a query that
   * takes the post's score. Undefined if all of them do.
   */
  targetsOf(post: Matchable, matches: readonly number[]): Target[] | undefined {
    const targets = this.#targets;
    for (const index of matches) if (targets[index]) return matches.map((each) => targets[each]?.(post) ?? NO_TARGET);
    return undefined;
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

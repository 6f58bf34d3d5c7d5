import type { Post } from '../posts/post.ts';
import { foldText } from '../text/characters.ts';
import type { Tokens } from '../text/tokens.ts';
import { follows, wordNumbers } from './nearness.ts';
import { parseQuery } from './parse.ts';
import type { Query, TagQuery, Term } from './syntax.ts';
import { TermIndex, type TermNode } from './term-index.ts';

export type Matchable = Pick<Post, 'author' | 'lang' | 'hashtags' | 'isRepost'>;
type Test = (post: Matchable, tokens: Tokens) => boolean;

interface Compiled {
  test: Test;
  /** Terms of which a matching post must hold at least one. Undefined if it need hold none. */
  anchors: TermNode[] | undefined;
}

/** Matches many queries at once. A query is evaluated only for posts that hold one of its terms. */
export class TagMatcher {
  readonly #terms = new TermIndex();
  readonly #tests: Test[] = [];
  readonly #unanchored: number[] = [];
  readonly #testedIn: Float64Array;
  #words: { search: number; numbers: Int32Array } | undefined;
  #author = { raw: '', folded: '' };

  /** Throws a `QueryError` for a bad query. */
  constructor(queries: readonly TagQuery[]) {
    this.#testedIn = new Float64Array(queries.length);
    for (const [index, { query }] of queries.entries()) {
      const { test, anchors } = this.#compile(parseQuery(query));
      this.#tests.push(test);
      if (!anchors) this.#unanchored.push(index);
      for (const anchor of new Set(anchors)) anchor.triggers.push(index);
    }
  }

  /** The indexes of the queries that match, in rising order. `tokens` are those of the post's text. */
  match(post: Matchable, tokens: Tokens): number[] {
    this.#terms.find(tokens, post.hashtags);
    const { search, found, foundCount } = this.#terms;
    let matches: number[] | undefined;
    for (const index of this.#unanchored) {
      if (this.#tests[index](post, tokens)) matches = withInOrder(matches, index);
    }
    for (let at = 0; at < foundCount; at++) {
      for (const index of found[at].triggers) {
        if (this.#testedIn[index] === search) continue;
        this.#testedIn[index] = search;
        if (this.#tests[index](post, tokens)) matches = withInOrder(matches, index);
      }
    }
    return matches ?? [];
  }

  #compile(query: Query): Compiled {
    switch (query.type) {
      case 'term': {
        const node = this.#terms.add(query);
        return { test: () => node.foundIn === this.#terms.search, anchors: [node] };
      }
      case 'and': {
        const parts = query.operands.map((operand) => this.#compile(operand));
        const anchors = parts.find((part) => part.anchors)?.anchors;
        return { test: (post, tokens) => parts.every((part) => part.test(post, tokens)), anchors };
      }
      case 'or': {
        const parts = query.operands.map((operand) => this.#compile(operand));
        const anchors = parts.every((part) => part.anchors) ? parts.flatMap((part) => part.anchors ?? []) : undefined;
        return { test: (post, tokens) => parts.some((part) => part.test(post, tokens)), anchors };
      }
      case 'not': {
        const { test } = this.#compile(query.operand);
        return { test: (post, tokens) => !test(post, tokens), anchors: undefined };
      }
      case 'near':
        return this.#compileNear(query.left, query.right, query.distance);
      case 'from':
        return { test: ({ author }) => author !== undefined && this.#fold(author) === query.value, anchors: undefined };
      case 'lang':
        return { test: ({ lang }) => lang !== undefined && isLanguage(lang, query.value), anchors: undefined };
      case 'repost':
        return { test: ({ isRepost }) => isRepost === true, anchors: undefined };
      case 'all':
        return { test: () => true, anchors: undefined };
    }
  }

  #compileNear(leftTerms: Term[], rightTerms: Term[], distance: number): Compiled {
    const [left, right] = [leftTerms, rightTerms].map((terms) => [...new Set(terms.map((t) => this.#terms.add(t)))]);
    for (const node of [...left, ...right]) node.places ??= [];
    const placesOf = (nodes: TermNode[]): number[] =>
      nodes.flatMap((node) => (node.foundIn === this.#terms.search ? (node.places ?? []) : []));
    const test: Test = (_post, tokens) => {
      const [a, b] = [placesOf(left), placesOf(right)];
      if (a.length === 0 || b.length === 0) return false;
      const { search } = this.#terms;
      if (this.#words?.search !== search) this.#words = { search, numbers: wordNumbers(tokens) };
      const { numbers } = this.#words;
      return follows(a, b, distance, numbers) || follows(b, a, distance, numbers);
    };
    return { test, anchors: left };
  }

  #fold(author: string): string {
    if (this.#author.raw !== author) this.#author = { raw: author, folded: foldText(author.replace(/^@/, '')) };
    return this.#author.folded;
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

/** `en` also covers `en-GB`. */
function isLanguage(declared: string, wanted: string): boolean {
  return declared === wanted || `${declared.toLowerCase().replaceAll('_', '-')}-`.startsWith(`${wanted}-`);
}

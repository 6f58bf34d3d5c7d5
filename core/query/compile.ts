import type { Post } from '../posts/post.ts';
import { foldText } from '../text/characters.ts';
import { equalLanguageCodes } from '../text/language-codes.ts';
import { follows } from './nearness.ts';
import type { Query, Term } from './syntax.ts';
import type { TermNode } from './term-index.ts';
import type { TermSearch } from './term-search.ts';

export type Matchable = Pick<Post, 'author' | 'lang' | 'hashtags' | 'isRepost'>;
/** Valid once the search has run on the post's text. */
export type Test = (post: Matchable) => boolean;

interface Compiled {
  test: Test;
  /** Terms of which a matching post must hold at least one. Undefined if it need hold none. */
  anchors: TermNode[] | undefined;
}

/** Adds the query's terms to the search, and gives the test that reads what it found. */
export function compile(query: Query, search: TermSearch): Compiled {
  switch (query.type) {
    case 'term': {
      const nodes = search.add(query);
      const { index } = search;
      const tests = nodes.map((node) => () => node.foundIn === index.search);
      return { test: tests.length === 1 ? tests[0] : () => tests.some((test) => test()), anchors: nodes };
    }
    case 'and': {
      const parts = query.operands.map((operand) => compile(operand, search));
      const anchors = parts.find((part) => part.anchors)?.anchors;
      return { test: (post) => parts.every((part) => part.test(post)), anchors };
    }
    case 'or': {
      const parts = query.operands.map((operand) => compile(operand, search));
      const anchors = parts.every((part) => part.anchors) ? parts.flatMap((part) => part.anchors ?? []) : undefined;
      return { test: (post) => parts.some((part) => part.test(post)), anchors };
    }
    case 'not': {
      const { test } = compile(query.operand, search);
      return { test: (post) => !test(post), anchors: undefined };
    }
    case 'near':
      return compileNear(query.left, query.right, query.distance, search);
    case 'from': {
      const wanted = foldText(search.fold(query.value));
      return {
        test: ({ author }) => author !== undefined && search.spellAuthor(author) === wanted,
        anchors: undefined,
      };
    }
    case 'lang': {
      const codes = equalLanguageCodes(query.value);
      return { test: ({ lang }) => lang !== undefined && isLanguage(lang, codes), anchors: undefined };
    }
    case 'repost':
      return { test: ({ isRepost }) => isRepost === true, anchors: undefined };
    case 'all':
      return { test: () => true, anchors: undefined };
  }
}

function compileNear(leftTerms: Term[], rightTerms: Term[], distance: number, search: TermSearch): Compiled {
  const [left, right] = [leftTerms, rightTerms].map((terms) => [...new Set(terms.flatMap((term) => search.add(term)))]);
  for (const node of [...left, ...right]) node.places ??= [];
  const placesOf = (nodes: TermNode[]): number[] =>
    nodes.flatMap((node) => (node.foundIn === search.index.search ? (node.places ?? []) : []));
  const test: Test = () => {
    const [a, b] = [placesOf(left), placesOf(right)];
    if (a.length === 0 || b.length === 0) return false;
    const numbers = search.wordNumbers();
    return follows(a, b, distance, numbers) || follows(b, a, distance, numbers);
  };
  return { test, anchors: left };
}

/** `en` also covers `en-GB`. */
function isLanguage(declared: string, wanted: string[]): boolean {
  if (wanted.includes(declared)) return true;
  const parts = `${declared.toLowerCase().replaceAll('_', '-')}-`;
  return wanted.some((code) => parts.startsWith(`${code}-`));
}

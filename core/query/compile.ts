import type { Post, PostLanguages } from '../posts/post.ts';
import { foldText } from '../text/characters.ts';
import { baseLanguage, equalLanguageCodes } from '../text/language-codes.ts';
import { follows } from './nearness.ts';
import type { Query, Term } from './syntax.ts';
import type { TermNode } from './term-index.ts';
import type { TermSearch } from './term-search.ts';

export type Matchable = Pick<Post, 'author' | 'hashtags' | 'isRepost'> & PostLanguages;
/** Valid once the search has run on the post's text. */
export type Test = (post: Matchable) => boolean;

interface Compiled {
  test: Test;
  /** Terms of which a matching post must hold at least one. Undefined if it need hold none. */
  anchors: TermNode[] | undefined;
}

/**
 * Adds the query's terms to the search, and gives the test that reads what it found.
 * `languageOf` gives a post's detected language, or else its declared one.
 */
export function compile(
  query: Query,
  search: TermSearch,
  languageOf: (post: Matchable) => string | undefined,
): Compiled {
  switch (query.type) {
    case 'term': {
      const nodes = search.add(query);
      const { index } = search;
      const tests = nodes.map((node) => () => node.foundIn === index.search);
      return { test: tests.length === 1 ? tests[0] : () => tests.some((test) => test()), anchors: nodes };
    }
    case 'and': {
      const parts = query.operands.map((operand) => compile(operand, search, languageOf));
      const anchors = parts.find((part) => part.anchors)?.anchors;
      return { test: (post) => parts.every((part) => part.test(post)), anchors };
    }
    case 'or': {
      const parts = query.operands.map((operand) => compile(operand, search, languageOf));
      const anchors = parts.every((part) => part.anchors) ? parts.flatMap((part) => part.anchors ?? []) : undefined;
      return { test: (post) => parts.some((part) => part.test(post)), anchors };
    }
    case 'not': {
      const { test } = compile(query.operand, search, languageOf);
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
      // Only a declaration can say `und`, whatever was detected.
      if (baseLanguage(query.value) === undefined)
        return { test: ({ lang }) => isLanguage(lang, codes), anchors: undefined };
      return { test: (post) => isLanguage(languageOf(post), codes), anchors: undefined };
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
function isLanguage(lang: string | undefined, wanted: string[]): boolean {
  if (lang === undefined) return false;
  if (wanted.includes(lang)) return true;
  if (lang.length === 2 && lang === lang.toLowerCase()) return false;
  const parts = `${lang.toLowerCase().replaceAll('_', '-')}-`;
  return wanted.some((code) => parts.startsWith(`${code}-`));
}

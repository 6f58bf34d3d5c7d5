import { parseQuery } from '../../core/query/parse.ts';
import { QueryError } from '../../core/query/query-error.ts';
import type { Query } from '../../core/query/syntax.ts';
import { TokenKind, type Tokens } from '../../core/text/tokens.ts';

const MOST_TERMS = 100_000;
const MOST_SPELLINGS = 8;
const LONGEST_TERM = 60;

export const SIGILS: Record<number, string | undefined> = {
  [TokenKind.Hashtag]: '#',
  [TokenKind.Mention]: '@',
  [TokenKind.Cashtag]: '$',
};

export interface Term {
  /** Folded, with its sigil. */
  key: string;
  count: number;
  /** How often it is written each way. */
  spellings: Map<string, number>;
}

/** Counts terms, and remembers how people write them. */
export class TermTally {
  readonly #terms = new Map<string, Term>();

  add(key: string, written: string): void {
    let term = this.#terms.get(key);
    if (!term) {
      if (this.#terms.size === MOST_TERMS || written.length > LONGEST_TERM) return;
      term = { key, count: 0, spellings: new Map() };
      this.#terms.set(key, term);
    }
    term.count++;
    const count = term.spellings.get(written) ?? 0;
    if (count > 0 || term.spellings.size < MOST_SPELLINGS) term.spellings.set(written, count + 1);
  }

  get(key: string): Term | undefined {
    return this.#terms.get(key);
  }

  /** Most used first. */
  ranked(least = 1): Term[] {
    const terms = [...this.#terms.values()].filter(({ count }) => count >= least);
    return terms.sort((a, b) => b.count - a.count || (a.key < b.key ? -1 : 1));
  }
}

export function writtenAt(tokens: Tokens, index: number): string {
  return tokens.text.slice(tokens.starts[index], tokens.ends[index]);
}

export function usualSpelling({ spellings }: Term): string {
  return [...spellings].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1))[0][0];
}

/** Posts hold words that the query language would misread or refuse, and a query can grow past its limits. */
export function tryParse(query: string): Query | undefined {
  try {
    return parseQuery(query);
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}

import { TokenKind, type Tokens } from '../../core/text/tokens.ts';
import { writtenAt } from './term-tally.ts';

const MOST_WORDS = 100_000;
/** Many people write names in lower case. */
const NAME_SHARE = 0.6;

export const isCapitalised = (word: string): boolean => /^\p{Ll}?\p{Lu}/u.test(word);

/** Tells names from other words, by how they are written where grammar asks for no capital. */
export class Capitals {
  readonly #uses = new Map<string, { capitalised: number; all: number }>();

  read(tokens: Tokens): void {
    let [words, capitalised] = [0, 0];
    const inner: Array<[spelling: string, isCapitalised: boolean]> = [];
    for (let index = 0; index < tokens.count; index++) {
      if (tokens.kinds[index] !== TokenKind.Word) continue;
      const hasCapital = isCapitalised(writtenAt(tokens, index));
      words++;
      if (hasCapital) capitalised++;
      if (!hasCapital || tokens.kinds[index - 1] === TokenKind.Word) inner.push([tokens.spelling(index), hasCapital]);
    }
    // Headlines and shouting capitalise every word.
    if (words > 3 && capitalised > 0.7 * words) return;
    for (const [spelling, hasCapital] of inner) {
      const uses = this.#uses.get(spelling) ?? { capitalised: 0, all: 0 };
      if (uses.all++ === 0 && this.#uses.size < MOST_WORDS) this.#uses.set(spelling, uses);
      if (hasCapital) uses.capitalised++;
    }
  }

  isName(spelling: string): boolean {
    const uses = this.#uses.get(spelling);
    return uses !== undefined && uses.capitalised >= NAME_SHARE * uses.all;
  }

  /** How often it is written as a word in running text. */
  usesOf(spelling: string): number {
    return this.#uses.get(spelling)?.all ?? 0;
  }
}

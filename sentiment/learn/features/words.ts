import { stem } from 'porter2';
import { hashOfSpelling, hashStep, TokenKind, type Tokens } from '../../../core/text/tokens.ts';
import type { IntList } from '../int-list.ts';

/** For each word, its Snowball stem. Both are hashes. */
export type Stems = Map<number, number>;

/** Appends a hash for each token: `#tea` is `tea`, `@tea` is not, and all links are one. Notes new words in `stems`. */
export function appendWords(tokens: Tokens, words: IntList, stems: Stems | undefined): void {
  for (let at = 0; at < tokens.count; at++) {
    const kind = tokens.kinds[at];
    const hash = tokens.hashes[at];
    words.push(kind === TokenKind.Mention ? hashStep(hash, 0x40) : hash);
    if (stems && (kind === TokenKind.Word || kind === TokenKind.Hashtag) && !stems.has(hash)) {
      stems.set(hash, hashOfSpelling(stem(tokens.spelling(at))));
    }
  }
}

import { createHash } from 'node:crypto';
import { tokenize } from '../core/text/tokenize.ts';
import { TokenKind, type Tokens } from '../core/text/tokens.ts';

/** A phrase is its words and emoji: letter case, punctuation between them and a `#` make no difference. */
export function isPhraseToken(tokens: Tokens, index: number): boolean {
  const kind = tokens.kinds[index];
  return kind !== TokenKind.Punctuation && kind !== TokenKind.Link;
}

export function phraseWords(phrase: string): string[] {
  const tokens = tokenize(phrase);
  const words: string[] = [];
  for (let index = 0; index < tokens.count; index++) {
    if (isPhraseToken(tokens, index)) words.push(tokens.spelling(index));
  }
  return words;
}

/** The same for all spellings of one phrase. */
export function phraseId(phrase: string): string {
  return createHash('sha256').update(phraseWords(phrase).join(' ')).digest('hex').slice(0, 16);
}

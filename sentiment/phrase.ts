import { createHash } from 'node:crypto';
import { LIMITS } from '../core/base/limits.ts';
import { tokenize } from '../core/text/tokenize.ts';
import { TokenKind, Tokens } from '../core/text/tokens.ts';

/** Stands for the end of a sentence, which a match crosses only where the phrase has one too ("Yahoo! Mail"). */
export const STOP = '.';

const scratch = new Tokens();

/** A phrase is its words and emoji. Letter case, a `#`, mentions, links and other punctuation make no difference. */
export function roleInPhrase({ text, kinds, starts, ends }: Tokens, index: number): 'word' | 'stop' | 'gap' {
  const kind = kinds[index];
  if (kind === TokenKind.Punctuation) {
    const endsSentence = /[.!?]/.test(text.slice(starts[index], ends[index])) && /\s/.test(text.charAt(ends[index]));
    return endsSentence ? 'stop' : 'gap';
  }
  return kind === TokenKind.Link || kind === TokenKind.Mention ? 'gap' : 'word';
}

export function phraseWords(phrase: string): string[] {
  const tokens = tokenize(phrase, scratch);
  const words: string[] = [];
  for (let index = 0; index < tokens.count; index++) {
    const role = roleInPhrase(tokens, index);
    if (role === 'word') words.push(tokens.spelling(index));
    else if (role === 'stop' && words.length > 0) words.push(STOP);
  }
  while (words.at(-1) === STOP) words.pop();
  return words;
}

/** Why a phrase cannot be corrected, if it cannot. */
export function phraseProblem(phrase: string): string | undefined {
  const { phraseLength } = LIMITS;
  if (phrase.length > phraseLength) return `A phrase can have at most ${phraseLength} characters.`;
  if (phraseWords(phrase).length === 0) return 'A phrase needs a word or an emoji. Mentions and links do not count.';
}

/** The same for all spellings of one phrase. */
export function phraseId(phrase: string): string {
  return createHash('sha256').update(phraseWords(phrase).join(' ')).digest('hex').slice(0, 16);
}

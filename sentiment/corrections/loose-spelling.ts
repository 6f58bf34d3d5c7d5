import { LRUCache } from 'lru-cache';
import { foldText, Trait } from '../../core/text/characters.ts';
import { toPlainLetters, withoutAccents } from '../../core/text/letter-forms.ts';
import { hashOfSpelling, TokenKind, type Tokens } from '../../core/text/tokens.ts';

const HALF_WIDTH_VOICING = /[ﾞﾟ]/;
const hashesByWord = new LRUCache<string, number[]>({
  max: 20_000,
  maxSize: 2e6,
  sizeCalculation: (_, { length }) => length,
});

/** In plain letters and without accents, as a tag that ignores accents reads a text. */
export function loosen(text: string): string {
  return withoutAccents(toPlainLetters(text));
}

/** One word may become several, as when Korean laughter is written onto it. */
export function looseWords(word: string): string[] {
  return loosen(word).split(' ').map(foldText).filter(Boolean);
}

function looseHashes(word: string): number[] {
  let hashes = hashesByWord.get(word);
  if (!hashes) {
    hashes = looseWords(word).map(hashOfSpelling);
    hashesByWord.set(word, hashes);
  }
  return hashes;
}

function isAscii(text: string, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (text.charCodeAt(at) > 127) return false;
  return true;
}

/** The tokens with the hashes of their loose spellings. Unlike tags, corrections need offsets into the text as written. */
export function looseTokens(tokens: Tokens, copy: Tokens): Tokens {
  if ((tokens.traits & (Trait.Variant | Trait.Accented)) === 0) return tokens;
  const { text, kinds, hashes, starts, ends } = tokens;
  copy.reset(text);
  copy.traits = tokens.traits;
  for (let index = 0; index < tokens.count; index++) {
    const kind = kinds[index];
    const start = starts[index];
    if (
      kind === TokenKind.Glyph &&
      ends[index] === starts[index + 1] &&
      HALF_WIDTH_VOICING.test(text.charAt(ends[index]))
    ) {
      index++;
    }
    const end = ends[index];
    if (kind > TokenKind.Glyph || isAscii(text, start, end)) copy.push(kind, hashes[index], start, end);
    else for (const hash of looseHashes(text.slice(start, end))) copy.push(kind, hash, start, end);
  }
  return copy;
}

/** Whether the token is a character written straight after the word before it, in a script without spaces. */
export function isAttached({ kinds, starts, ends }: Tokens, index: number): boolean {
  return (
    kinds[index] === TokenKind.Glyph && ends[index - 1] === starts[index] && kinds[index - 1] !== TokenKind.Punctuation
  );
}

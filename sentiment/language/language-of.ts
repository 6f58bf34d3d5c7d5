import { baseLanguage } from '../../core/text/language-codes.ts';
import type { Tokens } from '../../core/text/tokens.ts';
import { detectLanguage } from './detect.ts';

/** The language to score a post in: the one that it declares, the written one of several, or else the detected one. */
export function languageOf(tokens: Tokens, declared?: string, declaredAll?: readonly string[]): string | undefined {
  if (declaredAll !== undefined && declaredAll.length > 1) return detectLanguage(tokens, declaredAll);
  return (declared === undefined ? undefined : baseLanguage(declared)) ?? detectLanguage(tokens);
}

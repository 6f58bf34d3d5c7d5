import { baseLanguage } from '../core/text/language-codes.ts';

/** English, or a code that names no language. */
export function coversEnglish(lang: string): boolean {
  return (baseLanguage(lang) ?? 'en') === 'en';
}

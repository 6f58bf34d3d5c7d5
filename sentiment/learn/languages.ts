import { equalLanguageCodes } from '../../core/text/language-codes.ts';
import { coversEnglish } from '../english.ts';
import { STOP_WORDS } from './features/stop-words.ts';

const LEAST_SHARE = 0.01;
/** English posts are about a third stop words, and those in other languages far less. */
const ENGLISH_STOP_WORD_SHARE = 0.18;

/** `pt` for `pt-BR`, and undefined for a code such as `und`, which names no language. */
export function baseLanguage(lang: string): string | undefined {
  if (/^en/i.test(lang) && coversEnglish(lang)) return 'en';
  return coversEnglish(lang) ? undefined : equalLanguageCodes(lang)[0].split('-')[0];
}

export function coversLanguage(languages: readonly string[] | null, lang: string): boolean {
  if (!languages || languages.includes(lang)) return true;
  const base = baseLanguage(lang);
  // A model's file may hold an old code.
  return base === undefined || equalLanguageCodes(base).some((code) => languages.includes(code));
}

/** The languages of the training rows: as they declare, else English if they look it, else null for unknown. */
export function languagesOf(declared: ReadonlyMap<string, number>, rows: number, words: Int32Array): string[] | null {
  const common = [...declared].filter(([, count]) => count >= LEAST_SHARE * rows).map(([lang]) => lang);
  if (common.length > 0) return common;
  const sample = words.subarray(0, 100_000);
  const stopWords = sample.filter((word) => STOP_WORDS.has(word)).length;
  return stopWords >= ENGLISH_STOP_WORD_SHARE * sample.length ? ['en'] : null;
}

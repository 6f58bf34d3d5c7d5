import { baseLanguage } from '../../core/text/language-codes.ts';
import { STOP_WORDS } from './features/stop-words.ts';

const LEAST_SHARE = 0.01;
/** English posts are about a third stop words, and those in other languages far less. */
const ENGLISH_STOP_WORD_SHARE = 0.18;

export function coversLanguage(languages: readonly string[] | null, lang: string): boolean {
  if (!languages || languages.includes(lang)) return true;
  const base = baseLanguage(lang);
  // A model's file may hold an old code, or one of three letters.
  return base === undefined || languages.some((code) => baseLanguage(code) === base);
}

/** How many training rows are in each language. */
export type LanguageCounts = Record<'declared' | 'detected', Map<string, number>>;

/**
 * The languages of the training rows: as they declare, else English if they look it, else null for unknown.
 * A list also has those that were detected, or the model would refuse posts like its own rows.
 */
export function languagesOf(counts: LanguageCounts, rows: number, words: Int32Array): string[] | null {
  const [declared, detected] = [counts.declared, counts.detected].map((each) =>
    [...each].filter(([, count]) => count >= LEAST_SHARE * rows).map(([lang]) => lang),
  );
  if (declared.length > 0) return [...new Set([...declared, ...detected])];
  const sample = words.subarray(0, 100_000);
  const stopWords = sample.filter((word) => STOP_WORDS.has(word)).length;
  return stopWords >= ENGLISH_STOP_WORD_SHARE * sample.length ? [...new Set(['en', ...detected])] : null;
}

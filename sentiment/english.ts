/** English, or a code that names no language: X uses `und`, `zxx`, `art` and `q..` for posts of only emoji or tags. */
const ENGLISH_OR_UNKNOWN = /^(?:en|eng|english|und|unknown|zxx|art|q[a-t][a-z])(?:[-_]|$)/i;

export function coversEnglish(lang: string): boolean {
  return lang === 'en' || lang === '' || ENGLISH_OR_UNKNOWN.test(lang);
}

/** Each language's current ISO 639 code, then the withdrawn one that X and Java still write. */
export const RENAMED_LANGUAGES = [
  ['he', 'iw'],
  ['id', 'in'],
  ['jv', 'jw'],
  ['ro', 'mo'],
  ['yi', 'ji'],
];
const CODES = new Map(RENAMED_LANGUAGES.flatMap((codes) => codes.map((code) => [code, codes])));

/** All codes that mean the same as this one, in lower case, the current one first: `in_ID` gives `id-id` and `in-id`. */
export function equalLanguageCodes(code: string): string[] {
  const [language, ...rest] = code.toLowerCase().split(/[-_]/);
  return (CODES.get(language) ?? [language]).map((each) => [each, ...rest].join('-'));
}

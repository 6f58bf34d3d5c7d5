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

/** X uses `und`, `zxx`, `art` and `q..` for posts of only emoji or tags. The others are what exports write for none. */
const NO_LANGUAGE = /^(?:|und|undefined|undetermined|unknown|unk|un|mul|mis|zxx|art|q[a-t][a-z]|null|none|nan|n\/a)$/;
const MAX_REMEMBERED = 1000;
const baseLanguages = new Map<string, string | undefined>();
let codesByName: Map<string, string> | undefined;

function codeOfName(name: string): string | undefined {
  if (!codesByName) {
    const names = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
    const letters = [...'abcdefghijklmnopqrstuvwxyz'];
    const codes = letters.flatMap((first) => letters.map((second) => first + second));
    codesByName = new Map(codes.map((code) => [names.of(code)?.toLowerCase() ?? '', code]));
  }
  return codesByName.get(name);
}

function findBaseLanguage(code: string): string | undefined {
  const [first] = code
    .trim()
    .toLowerCase()
    .split(/[-_ (]/);
  if (NO_LANGUAGE.test(first)) return undefined;
  // This knows the codes of three letters. Those of two stay, or it would turn `tl` into `fil`.
  const known = /^[a-z]{3}$/.test(first) ? new Intl.Locale(first).language : first.length > 3 && codeOfName(first);
  return equalLanguageCodes(known || first)[0];
}

/** `pt` for `pt-BR`, `por` and `Portuguese`. Undefined for a code that names no language. */
export function baseLanguage(code: string): string | undefined {
  if (code === 'en') return code;
  if (!baseLanguages.has(code)) {
    if (baseLanguages.size >= MAX_REMEMBERED) baseLanguages.clear();
    baseLanguages.set(code, findBaseLanguage(code));
  }
  return baseLanguages.get(code);
}

const ENGLISH = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
/** Asked first, since listing a language's names is slow, and since a few names mean other months elsewhere. */
const BIG_LANGUAGES = 'en es pt fr de it id ru tr nl pl uk ar ar-SY hi th'.split(' ');
const WORD = String.raw`\p{L}[\p{L}\p{M}.]*`;

/** A day, a month's name and a year, in any usual order. A stray word must not set off a search of all languages. */
const NAMED_DATES = [
  String.raw`(?<day>\d\d?)(?:\.|er|º)?[ /-]?(?:de |d’)?(?<month>${WORD}(?: ${WORD})??),?[ /-](?:del? )?(?<year>\d{4})`,
  String.raw`(?<year>\d{4})\.? (?:m\. |gada )?(?<month>${WORD}) (?<day>\d\d?)\.?(?: d\.)?`,
  String.raw`(?<month>${WORD}) (?<day>\d\d?),? (?<year>\d{4})`,
].map((form) => new RegExp(String.raw`^(?:${WORD},? ){0,2}?${form}(?!\d)`, 'u'));

/** Those are slow to compile, and need not be for a date in numbers or in Twitter's form. */
const MAY_NAME_MONTH = /^\D*(?:\d\d?\D+\d{4}|\d{4}\D{3,}\d)/;

const monthsByLanguage = new Map<string, Map<string, number>>();
let languages: string[] | undefined;

function allLanguages(): string[] {
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const codes = (): string[] => letters.flatMap((first) => letters.map((second) => first + second));
  languages ??= [
    ...new Set([...BIG_LANGUAGES, ...Intl.DateTimeFormat.supportedLocalesOf([...codes(), 'fil', 'sr-Latn'])]),
  ];
  return languages;
}

/** Without case, dots or the accents that people leave out. */
function spellingOf(name: string): string {
  return name
    .normalize('NFD')
    .replace(/\.|[\u0300-\u036f]/g, '')
    .toLowerCase()
    .replaceAll('ı', 'i');
}

function monthsOf(language: string): Map<string, number> {
  let months = monthsByLanguage.get(language);
  if (months) return months;
  months = new Map();
  // Many languages inflect the name when a day goes with it.
  for (const month of ['long', 'short'] as const) {
    for (const day of ['numeric', undefined] as const) {
      const format = new Intl.DateTimeFormat(language, { month, day, calendar: 'gregory', timeZone: 'UTC' });
      for (let index = 0; index < 12; index++) {
        const name = format.formatToParts(Date.UTC(2021, index, 15)).find((part) => part.type === 'month')?.value ?? '';
        months.set(spellingOf(name.replace(/^(?:de |d’)/, '')), index);
      }
    }
  }
  monthsByLanguage.set(language, months);
  return months;
}

function namedDateIn(text: string): RegExpExecArray | undefined {
  if (!MAY_NAME_MONTH.test(text)) return undefined;
  for (const form of NAMED_DATES) {
    const parts = form.exec(text);
    if (parts) return parts;
  }
  return undefined;
}

function languageWith(names: readonly string[]): string | undefined {
  const knowsAll = (language: string): boolean => names.every((name) => monthsOf(language).has(name));
  return BIG_LANGUAGES.find(knowsAll) ?? allLanguages().find(knowsAll);
}

/** The language that has all the month names of a column, unless that is English: `listopad` is not one month. */
export function languageOfMonths(dates: readonly string[]): string | undefined {
  const names = new Set(dates.flatMap((date) => namedDateIn(date.slice(0, 100))?.groups?.month ?? []).map(spellingOf));
  const language = names.size === 0 ? undefined : languageWith([...names]);
  return language === 'en' ? undefined : language;
}

/** `viernes, 14 de marzo de 2025 9:15` becomes `14 Mar 2025 9:15`. Any other text stays as it is. */
export function withEnglishMonth(text: string, language: string | undefined): string {
  const parts = namedDateIn(text);
  if (!parts?.groups) return text;
  const { day, month, year } = parts.groups;
  const name = spellingOf(month);
  const speaker = language !== undefined && monthsOf(language).has(name) ? language : languageWith([name]);
  const index = speaker === undefined ? undefined : monthsOf(speaker).get(name);
  if (index === undefined) return text;
  // Thai dates count the years of the Buddhist era.
  const commonYear = speaker === 'th' && +year > 2400 ? +year - 543 : year;
  return `${day} ${ENGLISH[index]} ${commonYear}${text.slice(parts[0].length)}`;
}

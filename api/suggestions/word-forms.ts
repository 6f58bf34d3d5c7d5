import { foldText } from '../../core/text/characters.ts';
import { toPlainLetters, withoutAccents } from '../../core/text/letter-forms.ts';

/** What the posts tell of a word. */
export interface Vocabulary {
  isName(spelling: string): boolean;
  usesOf(spelling: string): number;
}

const MIN_USES = 2;
/** Shorter letters turn up in too many compounds by chance. */
const MIN_UNMARKED_LENGTH = 4;
const MIN_PART_LENGTH = 3;
const MOST_PARTS = 3;
const SHORT_WORDS = new Set('i my no go we is us up in to of for the and'.split(' '));
/** They look like the plurals of other words. */
const NOT_PLURALS = new Set('news goods means odds thanks yes his its has was does as is us'.split(' '));
const RUSSIAN_ENDING = /(?<=...)(?:[аяуюеыиоь]|ом|ем|ой|ей|ов|ев|[ая](?:м|ми|х))$/u;
const ATTACHED_WORD = /^(?:[وف]?(?:[بك]?ال|لل)|[وبل]|ו?[הבל]|ו)(?=...)/u;
/** Where capitals, digits or punctuation part the words of a hashtag or handle. */
const PART = /\p{Lu}+(?=\p{Lu}\p{Ll}{2})|\p{Lu}*[\p{Ll}\p{M}]+|[\p{Lu}\p{M}]+|[\p{Lo}\p{Lm}\p{M}]+|\p{N}+/gu;

export function plainOf(text: string): string {
  return /^\w*$/.test(text) ? text.toLowerCase() : foldText(withoutAccents(toPlainLetters(text)));
}

function pluralsOf(word: string): string[] {
  const plurals = [`${word}s`];
  if (/(?:[sxzo]|[cs]h|[aeiou][nlr])$/.test(word) && word.length > 3) plurals.push(`${word}es`);
  if (/[^aeiou]y$/.test(word)) plurals.push(`${word.slice(0, -1)}ies`);
  return plurals.filter((plural) => !NOT_PLURALS.has(plural));
}

function verbFormsOf(word: string, vocabulary: Vocabulary): string[] {
  if (word.endsWith('e')) return [`${word}d`, `${word.slice(0, -1)}ing`];
  if (/[^aeiou]y$/.test(word)) return [`${word.slice(0, -1)}ied`, `${word}ing`];
  const endsShort = /[^aeiou][aeiou][^aeiouwxy]$/.test(word);
  // `cared` belongs to `care`, not to `car`.
  const isOwn = !(endsShort && word.length <= 4) && vocabulary.usesOf(`${word}e`) === 0;
  const stems = [...(isOwn ? [word] : []), ...(endsShort ? [word + word.at(-1)] : [])];
  return stems.flatMap((stem) => [`${stem}ed`, `${stem}ing`]);
}

/** The word with its regular English forms. A name has only a plural: `United` is no form of `unit`. */
export function inflectionsOf(word: string, vocabulary: Vocabulary): Set<string> {
  const isName = vocabulary.isName(word);
  const formsOf = (base: string): string[] => [
    base,
    ...pluralsOf(base),
    ...(isName ? [] : verbFormsOf(base, vocabulary)),
  ];
  const cuts = [1, 2, 3, 4].map((cut) => word.slice(0, -cut)).filter(({ length }) => length > 1);
  const bases = cuts
    .flatMap((cut) => [cut, `${cut}e`, `${cut}y`])
    .filter((base) => base.length > 2 && vocabulary.usesOf(base) >= MIN_USES && formsOf(base).includes(word));
  return new Set([word, ...bases].flatMap(formsOf));
}

/** The word without a Russian case ending, or an Arabic or Hebrew article or preposition. */
export function coreOf(word: string): string {
  return word.replace(RUSSIAN_ENDING, '').replace(ATTACHED_WORD, '');
}

/** Whether capitals, digits or punctuation set off one of the words within this spelling. */
export function marksOff(written: string, words: ReadonlySet<string>): boolean {
  const parts = (written.match(PART) ?? []).map(plainOf);
  return parts.some((_, first) => parts.some((_, last) => words.has(parts.slice(first, last + 1).join(''))));
}

function isMadeOfWords(letters: string, vocabulary: Vocabulary, parts = MOST_PARTS): boolean {
  const rest = letters.replace(/^[\d_]+/, '');
  if (rest === '') return true;
  for (let end = rest.length; parts > 0 && end > 0; end--) {
    const word = rest.slice(0, end);
    const isWord = SHORT_WORDS.has(word) || (end >= MIN_PART_LENGTH && vocabulary.usesOf(word) >= MIN_USES);
    if (isWord && isMadeOfWords(rest.slice(end), vocabulary, parts - 1)) return true;
  }
  return false;
}

/** Whether a hashtag or handle in one case is this word run together with others, as `#dumptrump` is and `#trumpet` is not. */
export function isCompoundOf(compound: string, word: string, vocabulary: Vocabulary): boolean {
  const at = compound.indexOf(word);
  if (at < 0 || word.length < MIN_UNMARKED_LENGTH || vocabulary.usesOf(compound) >= MIN_USES) return false;
  return [compound.slice(0, at), compound.slice(at + word.length)].every((side) => isMadeOfWords(side, vocabulary));
}

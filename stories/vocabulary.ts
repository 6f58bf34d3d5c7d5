import { stem } from 'porter2';
import { koreanStems } from '../core/query/korean-endings.ts';
import { toPlainLetters, withoutAccents } from '../core/text/letter-forms.ts';
import { AMBIGUOUS_FILLER, ENGLISH_FILLER, FILLER_CHARACTERS, MOOD_WORDS, OTHER_FILLER } from './filler.ts';

export const Role = {
  Content: 0,
  /** It may stand inside a phrase, but says nothing alone. */
  Filler: 1,
  OtherFiller: 2,
  AmbiguousFiller: 3,
  /** An emoji, or a word that names a mood and no subject. */
  Mood: 4,
  /** The rest are single characters of scripts without spaces. */
  Ideograph: 5,
  /** Hiragana, which mostly writes grammar. */
  Kana: 6,
  /** A letter of Thai and its neighbours, where a word takes more characters. */
  Letter: 7,
  Particle: 8,
} as const;

/** Without a stemmer for its language, the start of a word stands for all its forms. */
const STEM_LENGTH = 6;

export function roleOfWord(spelling: string): number {
  if (ENGLISH_FILLER.has(spelling) || /^\d{1,2}(?:am|pm|th)?$|^_+$|^[ㄱ-ㆎ]+$/.test(spelling)) return Role.Filler;
  if (MOOD_WORDS.has(spelling)) return Role.Mood;
  if (OTHER_FILLER.has(spelling)) return Role.OtherFiller;
  return AMBIGUOUS_FILLER.has(spelling) ? Role.AmbiguousFiller : Role.Content;
}

export function roleOfGlyph(glyph: string): number {
  if (FILLER_CHARACTERS.test(glyph)) return Role.Particle;
  if (/\p{sc=Hiragana}/u.test(glyph)) return Role.Kana;
  return /[\p{scx=Han}\p{scx=Katakana}]/u.test(glyph) ? Role.Ideograph : Role.Letter;
}

/** What the forms of a word have in common, so that `delayed` meets `delays`. */
export function stemOf(spelling: string): string {
  if (/^\w*$/.test(spelling)) return stem(spelling);
  if (/[가-힣]$/.test(spelling)) return koreanStems(spelling, ({ length }) => length > 1).at(-1) ?? spelling;
  const plain = withoutAccents(toPlainLetters(spelling)).toLowerCase();
  if (/^\w*$/.test(plain)) return stem(plain);
  return /^[а-я]+$/.test(plain) ? plain.replace(/(?<=...)[аеиоуыэюяйь]+$/, '').slice(0, STEM_LENGTH) : plain;
}

import { toPlainLetters, withoutAccents } from './letter-forms.ts';

export const CharClass = {
  Unknown: 0,
  Space: 1,
  Punctuation: 2,
  Emoji: 3,
  /** Invisible: variation selectors, joiners, direction marks, skin tones. */
  Ignored: 4,
  /** A letter of a script written without spaces. */
  Unspaced: 5,
  Letter: 6,
} as const;

/** Bits that say which slower steps a text needs if it holds a character. Most texts need none. */
export const Trait = {
  /** NFC might change it. */
  Composable: 1,
  /** `toPlainLetters` might. */
  Variant: 2,
  /** `withoutAccents` might. */
  Accented: 4,
  Hangul: 8,
} as const;

const UNSPACED = /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

// Filled on first sight, because classifying all of Unicode would delay start-up.
const classes = new Uint8Array(0x110000);
const folds = new Uint32Array(0x110000);
const traits = new Uint8Array(0x110000);

function findTraits(char: string): number {
  // Some rules need a letter before the character, or two of its kind.
  const probe = `i${char}${char}`;
  const plain = toPlainLetters(probe);
  const mayCompose = /[\p{M}\u1100-\u11ff]/u.test(char) || (/\p{L}/u.test(char) && char.normalize('NFC') !== char);
  return (
    (mayCompose ? Trait.Composable : 0) |
    (plain === probe.normalize('NFC') ? 0 : Trait.Variant) |
    (withoutAccents(plain) === plain ? 0 : Trait.Accented) |
    (/[가-힣]/.test(char) ? Trait.Hangul : 0)
  );
}

function classify(code: number): number {
  const char = String.fromCodePoint(code);
  const upper = char.toUpperCase();
  const folded = ([...upper].length === 1 ? upper : char).toLowerCase();
  // Dotless i is its own letter, though its capital is I.
  folds[code] = code === 0x131 ? code : (folded.codePointAt(0) as number);

  let found: number = CharClass.Punctuation;
  if (code === 0x200b || /[\s\p{Cc}]/u.test(char)) found = CharClass.Space;
  else if (/[\p{Default_Ignorable_Code_Point}\p{Emoji_Modifier}\p{Me}]/u.test(char)) found = CharClass.Ignored;
  else if (/[\p{Extended_Pictographic}\p{Regional_Indicator}♡☆]/u.test(char)) found = CharClass.Emoji;
  else if (/[\p{L}\p{M}\p{Nd}\p{Nl}_]/u.test(char)) {
    found = code > 0xdff && UNSPACED.test(char) ? CharClass.Unspaced : CharClass.Letter;
  }
  if (code > 127) traits[code] = findTraits(char);
  classes[code] = found;
  return found;
}

export function classOf(code: number): number {
  return classes[code] || classify(code);
}

/** The case-folded code point. `classOf` must have seen it. */
export function foldOf(code: number): number {
  return folds[code];
}

/** `classOf` must have seen the code point. */
export function traitsOf(code: number): number {
  return traits[code];
}

export function isApostrophe(code: number): boolean {
  return code === 0x27 || code === 0x2019 || code === 0x60 || code === 0x2018 || code === 0xb4;
}

export const SHARP_S = 0xdf;

/** The spelling by which tokens are hashed: one case, with no apostrophes or invisible characters. */
export function foldText(text: string): string {
  if (/^\w*$/.test(text)) return text.toLowerCase();
  let folded = '';
  for (const char of text.normalize('NFC')) {
    const code = char.codePointAt(0) as number;
    if (classOf(code) === CharClass.Ignored || isApostrophe(code)) continue;
    folded += folds[code] === SHARP_S ? 'ss' : String.fromCodePoint(folds[code]);
  }
  return folded;
}

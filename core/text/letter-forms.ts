// Matching reads a copy of the text made here. Models read the text as written, because their files store its hashes.

/** Emoji need the joiners before them, and one before a sigil is all that parts it from the last word. */
const INVISIBLE = /\p{Default_Ignorable_Code_Point}(?![\p{Extended_Pictographic}\p{Regional_Indicator}#@$])/gu;
/** One alone is a bullet or a sign, as in `ⓒAcme`. */
const ENCLOSED_WORD = /[⒜-ⓩ🄐-🄩🄰-🅉🅐-🅩🅰-🆉]{2,}/gu;
const FILLED_A = 0x1f150;
/**
 * Wide, narrow, mathematical, raised and joined letters. Signs stay, or `Acme™` would be `AcmeTM`. So do ordinals,
 * Thai and Lao letters that would fall in two, and Korean jamo, which would fuse into syllables.
 */
const COMPATIBILITY_FORM =
  /(?![\0-\xbaำຳໜໝㄱ-ㆎ\p{Extended_Pictographic}])(?=\p{Changes_When_NFKC_Casefolded})[\p{L}\p{Nd}\p{Nl}\p{scx=Han}\p{sc=Katakana}＃＄＇＋＿]/gu;
/** Hebrew, Arabic and Syriac vowel marks, tatweel, and the dot that `İ` leaves behind in lower case. */
const OPTIONAL_MARK = /(?=\p{Mn})[\u0591-\u074a\u0898-\u08ff\ufb1e]|\u0640|(?<=i)\u0307/gu;
/** Korean writes laughter and tears, such as `ㅋㅋ` and `ㅠㅠ`, straight onto a word. */
const JAMO_EDGE = /(?<![ㄱ-ㆎ])(?=[ㄱ-ㆎ])(?<=[\p{L}\p{M}\p{N}])|(?<=[ㄱ-ㆎ])(?![ㄱ-ㆎ])(?=[\p{L}\p{M}\p{N}])/gu;

/** Replaces each letter of a pair's first string by the one at its place in the second. */
function replacerOf(pairs: Array<[from: string, to: string | string[]]>): (text: string) => string {
  const table = new Map(pairs.flatMap(([from, to]) => [...from].map((letter, at) => [letter, to[at]])));
  const pattern = new RegExp(`[${[...table.keys()].join('')}]`, 'gu');
  return (text) => text.replace(pattern, (letter) => table.get(letter) as string);
}

const replaceVariants = replacerOf([
  ['ıİʼ', "iI'"],
  ['ᴀʙᴄᴅᴇꜰɢʜɪᴊᴋʟᴍɴᴏᴘꞯʀꜱᴛᴜᴠᴡʏᴢ', 'abcdefghijklmnopqrstuvwyz'],
  // Persian and Urdu kaf, yeh and heh, and alef wasla, as an Arabic keyboard writes them.
  ['\u06a9\u06aa\u06cc\u06c0\u06c1\u06c2\u06c3\u0671', '\u0643\u0643\u064a\u0647\u0647\u0647\u0629\u0627'],
  ['٠١٢٣٤٥٦٧٨٩', '0123456789'],
  ['۰۱۲۳۴۵۶۷۸۹', '0123456789'],
]);

function unenclose(word: string): string {
  if (/^\p{Extended_Pictographic}+$/u.test(word)) return word;
  const letters = [...word].map((char) => {
    // Unicode gives the filled circles and squares no plain form. Their alphabets start 32 apart.
    const offset = (char.codePointAt(0) as number) - FILLED_A;
    return offset >= 0 ? String.fromCharCode(0x41 + (offset % 32)) : char.normalize('NFKC').replace(/[()]/g, '');
  });
  return letters.join('');
}

/** The text in plain letters, without what a reader does not see or a writer may leave out. */
export function toPlainLetters(text: string): string {
  const composed = text
    .replace(INVISIBLE, '')
    .replace(ENCLOSED_WORD, unenclose)
    .replace(COMPATIBILITY_FORM, (char) => char.normalize('NFKC'))
    .normalize('NFC');
  return replaceVariants(composed.replace(OPTIONAL_MARK, '')).replace(JAMO_EDGE, ' ');
}

/**
 * In Cyrillic most marks make another letter (`й`, `ї`, `ѓ`), so only stress and the dots of `ё` go. The marks of
 * Japanese, Thai and the Indic scripts lie outside these ranges. The last are hamza and madda on an alef.
 */
const ACCENT =
  /(?<!\p{sc=Cyrillic})(?:[\u0300-\u036f]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff])+|(?<![гкГК])[\u0300\u0301]|(?<=[еЕ])\u0308|(?<=\u0627)[\u0653-\u0655]/gu;

/** Unicode does not split these into a letter and a mark. */
const replaceMarkedLetters = replacerOf([
  ['øØłŁđĐħĦŧŦ', 'oOlLdDhHtT'],
  ['æÆœŒ', ['ae', 'AE', 'oe', 'OE']],
  // Arabic writers often leave the dots off a final yeh or teh marbuta.
  ['\u0649\u0629', '\u064a\u0647'],
]);

export function withoutAccents(text: string): string {
  return replaceMarkedLetters(text.normalize('NFD').replace(ACCENT, '').normalize('NFC'));
}

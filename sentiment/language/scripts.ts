import { TokenKind, type Tokens } from '../../core/text/tokens.ts';

export interface Script {
  name: string;
  /** The language that it stands for, unless the words say otherwise. */
  lang: string;
  /** What a token counts for. Posts in other scripts are full of Latin names, and a glyph is only part of a word. */
  weight: number;
}

const NAMED =
  'Latin en 1, Cyrillic ru 2.5, Arabic ar 2.5, Devanagari hi 2.5, Hangul ko 3, Han zh 1.5, Hiragana ja 1, Katakana ja 0.7, ' +
  'Thai th 0.7, Lao lo 0.7, Khmer km 0.7, Myanmar my 0.7, Greek el 2, Hebrew he 2, Armenian hy 2, Georgian ka 2, ' +
  'Ethiopic am 2, Bengali bn 2, Gujarati gu 2, Gurmukhi pa 2, Kannada kn 2, Malayalam ml 2, Oriya or 2, Sinhala si 2, ' +
  'Tamil ta 2, Telugu te 2, Thaana dv 2';
const SCRIPTS: Script[] = NAMED.split(', ').map((entry) => {
  const [name, lang, weight] = entry.split(' ');
  return { name, lang, weight: Number(weight) };
});
const [LATIN, HAN, HIRAGANA, KATAKANA] = ['Latin', 'Han', 'Hiragana', 'Katakana'].map((name) =>
  SCRIPTS.findIndex((script) => script.name === name),
);
const NO_SCRIPT = SCRIPTS.length;
/** Chinese borrows a kana now and then. */
const LEAST_KANA_SHARE = 0.06;

// Filled on first sight. Zero is not yet known, and any other entry is an index plus one.
const known = new Uint8Array(0x10000);
const weights = new Float64Array(SCRIPTS.length + 1);
let pattern: RegExp | undefined;

function scriptIndexOf(unit: number): number {
  if (known[unit] === 0) {
    pattern ??= new RegExp(SCRIPTS.map(({ name }) => `(\\p{sc=${name}})`).join('|'), 'u');
    const match = pattern.exec(String.fromCharCode(unit));
    known[unit] = match ? match.indexOf(match[0], 1) : NO_SCRIPT + 1;
  }
  return known[unit] - 1;
}

export function scriptOfToken({ text, starts }: Tokens, index: number): Script | undefined {
  const found = scriptIndexOf(text.charCodeAt(starts[index]));
  return found === NO_SCRIPT ? undefined : SCRIPTS[found];
}

/** The script that most of a text is written in. Hashtags count only for a little, and faces for nothing. */
export function mainScript({ text, count, kinds, starts, ends }: Tokens): Script | undefined {
  weights.fill(0);
  for (let index = 0; index < count; index++) {
    const kind = kinds[index];
    if (kind !== TokenKind.Word && kind !== TokenKind.Glyph && kind !== TokenKind.Hashtag) continue;
    const script = scriptIndexOf(text.charCodeAt(starts[index]));
    if (script === NO_SCRIPT) continue;
    // A lone letter is an eye or a mouth, as in ಠ_ಠ and ¯\_(ツ)_/¯.
    const isLone =
      kind === TokenKind.Glyph
        ? script !== HAN && kinds[index - 1] !== kind && (index + 1 === count || kinds[index + 1] !== kind)
        : script !== LATIN && (ends[index] - starts[index] === 1 || text.charCodeAt(starts[index] + 1) === 0x5f);
    if (isLone && SCRIPTS[script].lang !== 'ko') continue;
    weights[script] += kind === TokenKind.Hashtag ? 0.2 : SCRIPTS[script].weight;
  }
  const kana = weights[HIRAGANA] + weights[KATAKANA];
  if (kana > weights[HAN] * LEAST_KANA_SHARE) weights[HIRAGANA] = kana + weights[HAN];
  let best = 0;
  for (let script = 1; script < NO_SCRIPT; script++) if (weights[script] > weights[best]) best = script;
  return weights[best] > 0 ? SCRIPTS[best] : undefined;
}

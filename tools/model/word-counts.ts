import { tokenize } from '../../core/text/tokenize.ts';
import { TokenKind, Tokens } from '../../core/text/tokens.ts';

export interface WordCount {
  word: string;
  uses: number;
  /** Uses in mid-sentence by writers who mind their capitals, and how many of those had one. */
  carefulUses: number;
  capitalised: number;
}

function isCapitalised({ text, starts }: Tokens, index: number): boolean {
  const code = text.charCodeAt(starts[index]);
  return code >= 0x41 && code <= 0x5a;
}

/** Opens with a capital, but is neither shouted nor a headline. */
function mindsCapitals(tokens: Tokens, words: number[]): boolean {
  const capitals = words.filter((index) => isCapitalised(tokens, index)).length;
  return words.length > 4 && isCapitalised(tokens, words[0]) && capitals < words.length * 0.45;
}

export function countWords(texts: Iterable<{ text: string }>): WordCount[] {
  const counts = new Map<number, WordCount>();
  const tokens = new Tokens();
  for (const { text } of texts) {
    const { kinds, hashes, count } = tokenize(text, tokens);
    const words: number[] = [];
    for (let index = 0; index < count; index++) {
      if (kinds[index] === TokenKind.Word || kinds[index] === TokenKind.Clitic) words.push(index);
    }
    const isCareful = mindsCapitals(tokens, words);
    for (const index of words) {
      let entry = counts.get(hashes[index]);
      if (!entry) {
        entry = { word: tokens.spelling(index), uses: 0, carefulUses: 0, capitalised: 0 };
        counts.set(hashes[index], entry);
      }
      entry.uses++;
      if (!isCareful || index === 0 || kinds[index - 1] !== TokenKind.Word) continue;
      entry.carefulUses++;
      if (isCapitalised(tokens, index)) entry.capitalised++;
    }
  }
  return [...counts.values()];
}

import { foldText } from '../../core/text/characters.ts';
import { toPlainLetters, withoutAccents } from '../../core/text/letter-forms.ts';
import { type Span, TokenKind, type Tokens } from '../../core/text/tokens.ts';

const NOT_SPELLED = /[^\p{L}\p{M}\p{N}\p{Extended_Pictographic}\p{Regional_Indicator}]/gu;
/** Where a word starts inside `#AmazonPrimeDay`, `#NBAFinals2015` or `@zentro_help`. */
const INNER_BOUNDARY =
  /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=\p{L})(?=\p{N})|(?<=\p{N})(?=\p{L})|[_.@-]/u;

function lettersOf(text: string): string {
  if (/^[a-z\d]*$/i.test(text)) return text.toLowerCase();
  return foldText(withoutAccents(toPlainLetters(text))).replace(NOT_SPELLED, '');
}

/** The text's letters in a row, and the tokens of the words that start and end at offsets into them. */
function spell(tokens: Tokens): { letters: string; opening: Map<number, number>; closing: Map<number, number> } {
  const [opening, closing] = [new Map<number, number>(), new Map<number, number>()];
  let letters = '';
  for (let index = 0; index < tokens.count; index++) {
    const kind = tokens.kinds[index];
    // The characters of such a hashtag follow it as tokens of their own.
    if (index + 1 < tokens.count && tokens.starts[index + 1] < tokens.ends[index]) continue;
    const written = tokens.text.slice(tokens.starts[index], tokens.ends[index]);
    const isCompound = kind === TokenKind.Hashtag || kind === TokenKind.Mention;
    for (const word of (isCompound ? written.split(INNER_BOUNDARY) : [written]).map(lettersOf)) {
      if (word === '') continue;
      opening.set(letters.length, index);
      letters += word;
      closing.set(letters.length, index);
    }
  }
  return { letters, opening, closing };
}

/**
 * The tokens that spell the term, whatever their case, accents, spaces and punctuation. A term without letters, such
 * as `:-)`, is found as it is written.
 */
export function findLoosely(term: string, tokens: Tokens): Span[] {
  const wanted = lettersOf(term);
  if (wanted === '') {
    const start = tokens.text.indexOf(term);
    return start < 0 ? [] : [{ start, end: start + term.length }];
  }
  const { letters, opening, closing } = spell(tokens);
  const spans: Span[] = [];
  for (let at = letters.indexOf(wanted); at >= 0; at = letters.indexOf(wanted, at + 1)) {
    const [first, last] = [opening.get(at), closing.get(at + wanted.length)];
    if (first === undefined || last === undefined || tokens.starts[first] < (spans.at(-1)?.end ?? 0)) continue;
    spans.push({ start: tokens.starts[first], end: tokens.ends[last] });
  }
  return spans;
}

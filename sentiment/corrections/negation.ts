import { foldText } from '../../core/text/characters.ts';
import { baseLanguage } from '../../core/text/language-codes.ts';
import { TokenKind, type Tokens } from '../../core/text/tokens.ts';
import { isAttached, loosen, looseWords } from './loose-spelling.ts';
import { NEGATORS } from './negators.ts';

/** How many tokens a negator and its fillers may take. In Thai each is one character. */
const REACH = 14;

interface Rule {
  before?: RegExp;
  after?: RegExp;
  affirms?: true;
}

export interface TokenRange {
  first: number;
  last: number;
}

const compile = (pattern?: string): RegExp | undefined =>
  pattern ? new RegExp(`^${loosen(pattern)}$`, 'u') : undefined;
const RULES = new Map<string, Rule[]>(
  Object.entries(NEGATORS).map(([lang, negators]) => [
    lang,
    negators.map(({ before, after, affirms }) => ({ before: compile(before), after: compile(after), affirms })),
  ]),
);
const ALL_RULES = [...RULES.values()].flat();

/** The runs of one word, two words and so on that lead away from a token, each with the token at its far end. */
function runsFrom(tokens: Tokens, from: number, step: 1 | -1, limit: number): Array<[words: string, end: number]> {
  const { text, kinds, starts, ends } = tokens;
  const runs: Array<[string, number]> = [];
  let words = '';
  for (let at = from + step; at !== limit && runs.length < REACH; at += step) {
    const written = text.slice(starts[at], ends[at]);
    // Punctuation ends a negator's reach, but not the apostrophe of "n'aime".
    if (kinds[at] === TokenKind.Punctuation && foldText(written) === '' && starts[at + 1] === ends[at]) continue;
    if (kinds[at] === TokenKind.Punctuation || kinds[at] === TokenKind.Link) break;
    const word = /^\w+$/.test(written) ? written.toLowerCase() : (looseWords(written)[0] ?? '');
    const space = words === '' || isAttached(tokens, step === 1 ? at : at + 1) ? '' : ' ';
    words = step === 1 ? words + space + word : word + space + words;
    runs.push([words, at]);
  }
  return runs;
}

/**
 * The phrase with its negator, if it has one that starts no earlier than the token `earliest`. The longest reading
 * wins. A text of unknown language is a few words long, so there every language's negators count.
 */
export function findNegation(
  tokens: Tokens,
  phrase: TokenRange,
  earliest: number,
  lang?: string,
): TokenRange | undefined {
  const base = baseLanguage(lang ?? '');
  const rules = base === undefined ? ALL_RULES : (RULES.get(base) ?? []);
  const runsBefore = runsFrom(tokens, phrase.first, -1, earliest - 1);
  const runsAfter = rules.some(({ after }) => after) ? runsFrom(tokens, phrase.last, 1, tokens.count) : [];
  let longest: (TokenRange & Pick<Rule, 'affirms'>) | undefined;
  for (const { before, after, affirms } of rules) {
    const first = before ? runsBefore.findLast(([words]) => before.test(words))?.[1] : phrase.first;
    const last = after ? runsAfter.findLast(([words]) => after.test(words))?.[1] : phrase.last;
    if (first === undefined || last === undefined) continue;
    if (!longest || last - first > longest.last - longest.first) longest = { first, last, affirms };
  }
  return longest?.affirms ? undefined : longest;
}

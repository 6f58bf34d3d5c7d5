import type { Contribution, Correction, Sentiment } from '../../core/ports/scorer.ts';
import { koreanStems } from '../../core/query/korean-endings.ts';
import { Trait } from '../../core/text/characters.ts';
import { toPlainLetters } from '../../core/text/letter-forms.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { hashOfSpelling, TokenKind, Tokens } from '../../core/text/tokens.ts';
import { phraseWords, roleInPhrase, STOP } from '../phrase.ts';
import { isAttached, loosen, looseTokens, looseWords } from './loose-spelling.ts';
import { findNegation, type TokenRange } from './negation.ts';

const PUSH: Record<Sentiment, number> = { negative: -0.8, neutral: 0, positive: 0.8 };
const STOP_HASH = hashOfSpelling(STOP);
const MARK = /\p{M}/u;

/** A tree of phrases by the hashes of their loose words, so the work per post does not grow with their number. */
interface PhraseNode {
  next: Map<number, PhraseNode>;
  /** Whether a space or punctuation may come before this word. It may not in the middle of 神作. */
  mayStandApart?: boolean;
  /** Of the last phrase that ends here. */
  label?: Sentiment;
  /** Tells apart the phrases that end here, which differ in their accents. */
  labelsBySpelling?: Map<string, Sentiment>;
}

interface Match extends TokenRange {
  node: PhraseNode;
}

function exactSpelling(text: string): string {
  return phraseWords(toPlainLetters(text)).join('');
}

/** Finds the corrected phrases in a text. */
export class PhraseFinder {
  readonly #root: PhraseNode = { next: new Map() };
  readonly #loose = new Tokens();

  constructor(corrections: readonly Correction[]) {
    // The hashtag spelling goes in first, so that a correction of its own overrides it.
    for (const { phrase, label } of corrections)
      this.#add([[phraseWords(loosen(phrase)).join(''), true]], phrase, label);
    for (const { phrase, label } of corrections) this.#add(wordsOf(phrase), phrase, label);
  }

  /** The longest phrase at each place, left to right, with its negator and how far it pushes the score. */
  find(written: Tokens, lang: string | undefined): Contribution[] | undefined {
    const tokens = looseTokens(written, this.#loose);
    const { kinds, starts, ends, hashes } = tokens;
    const hasHangul = (tokens.traits & Trait.Hangul) !== 0;
    let found: Contribution[] | undefined;
    let earliest = 0;
    for (let index = 0; index < tokens.count; index++) {
      if (!hasHangul && !this.#root.next.has(hashes[index])) continue;
      const match = roleInPhrase(tokens, index) === 'word' ? this.#longestAt(tokens, index) : undefined;
      if (!match) continue;
      const label = labelOf(match, tokens);
      const negated = label === 'neutral' ? undefined : findNegation(tokens, match, earliest, lang);
      const { first, last } = negated ?? match;
      const hasSigil = kinds[first] === TokenKind.Hashtag || kinds[first] === TokenKind.Cashtag;
      // "Not good" is bad, but "not bad" is hardly praise.
      const weight = negated ? Math.min(0, -PUSH[label]) : PUSH[label];
      found ??= [];
      found.push({ start: starts[first] - (hasSigil ? 1 : 0), end: ends[last], weight });
      // A hashtag's characters follow it as tokens of their own.
      for (index = last; index + 1 < tokens.count && starts[index + 1] < ends[last]; ) index++;
      earliest = index + 1;
    }
    return found;
  }

  #add(words: Array<[word: string, standsApart: boolean]>, phrase: string, label: Sentiment): void {
    let node = this.#root;
    for (const [word, standsApart] of words) {
      const hash = hashOfSpelling(word);
      const child = node.next.get(hash) ?? { next: new Map() };
      node.next.set(hash, child);
      node = child;
      node.mayStandApart ||= standsApart;
    }
    node.label = label;
    node.labelsBySpelling = (node.labelsBySpelling ?? new Map()).set(exactSpelling(phrase), label);
  }

  #longestAt(tokens: Tokens, first: number): Match | undefined {
    let match: Match | undefined;
    let node: PhraseNode | undefined = this.#root;
    for (let at = first; node && at < tokens.count; at++) {
      const role = roleInPhrase(tokens, at);
      if (role === 'gap') continue;
      node = role === 'stop' ? node.next.get(STOP_HASH) : childAt(node, tokens, at);
      if (at > first && !node?.mayStandApart && !isAttached(tokens, at)) break;
      // A Thai vowel or tone belongs to the letter before it.
      const endsInsideLetter = tokens.kinds[at] === TokenKind.Glyph && MARK.test(tokens.text.charAt(tokens.ends[at]));
      if (node?.label && !endsInsideLetter) match = { first, last: at, node };
    }
    return match;
  }
}

function wordsOf(phrase: string): Array<[word: string, standsApart: boolean]> {
  const tokens = tokenize(loosen(phrase));
  const words: Array<[string, boolean]> = [];
  for (let index = 0; index < tokens.count; index++) {
    const role = roleInPhrase(tokens, index);
    const isSpelledOut = index + 1 < tokens.count && tokens.starts[index + 1] < tokens.ends[index];
    if (role === 'word' && !isSpelledOut) words.push([tokens.spelling(index), !isAttached(tokens, index)]);
    else if (role === 'stop' && words.length > 0) words.push([STOP, true]);
  }
  while (words.at(-1)?.[0] === STOP) words.pop();
  return words;
}

/** A Korean word also counts without its particles and endings. */
function childAt({ next }: PhraseNode, tokens: Tokens, index: number): PhraseNode | undefined {
  const child = next.get(tokens.hashes[index]);
  if (child || (tokens.traits & Trait.Hangul) === 0 || tokens.kinds[index] !== TokenKind.Word) return child;
  const spelling = tokens.spelling(index);
  const word = /^[가-힣]*$/.test(spelling) ? spelling : (looseWords(spelling)[0] ?? '');
  const [stem] = koreanStems(word, (each) => next.has(hashOfSpelling(each)));
  return stem === undefined ? undefined : next.get(hashOfSpelling(stem));
}

function labelOf({ node, first, last }: Match, { text, starts, ends }: Tokens): Sentiment {
  const { label, labelsBySpelling } = node as Required<PhraseNode>;
  if (labelsBySpelling.size === 1) return label;
  return labelsBySpelling.get(exactSpelling(text.slice(starts[first], ends[last]))) ?? label;
}

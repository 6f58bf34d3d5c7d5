import type { Contribution, Correction, Scorer, Sentiment, Verdict } from '../core/ports/scorer.ts';
import { tokenize } from '../core/text/tokenize.ts';
import { hashOfSpelling, TokenKind, Tokens } from '../core/text/tokens.ts';
import { phraseWords, roleInPhrase, STOP } from './phrase.ts';
import { verdictOf } from './verdict.ts';

const PUSH: Record<Sentiment, number> = { negative: -0.8, neutral: 0, positive: 0.8 };
const NEUTRAL_BAND = 0.2;
const STOP_HASH = hashOfSpelling(STOP);
const NEGATORS = new Set(
  'not no never isnt wasnt arent werent aint dont doesnt didnt hardly'.split(' ').map(hashOfSpelling),
);
/** Words that may stand between a negator and the phrase, as in "not a very ...". */
const FILLERS = new Set('a an the so very that really too'.split(' ').map(hashOfSpelling));

/** A tree of phrases by word hash, so the work per post does not grow with their number. */
interface PhraseNode {
  next: Map<number, PhraseNode>;
  label?: Sentiment;
}

function addPhrase(root: PhraseNode, words: string[], label: Sentiment): void {
  let node = root;
  for (const hash of words.map(hashOfSpelling)) {
    const child = node.next.get(hash) ?? { next: new Map() };
    node.next.set(hash, child);
    node = child;
  }
  node.label = label;
}

/** The span of a phrase, with the negator before it if it has a mood to negate, and how far it pushes. */
function spanOf(label: Sentiment, { kinds, hashes, starts, ends }: Tokens, first: number, last: number): Contribution {
  let before = first - 1;
  while (before >= 0 && FILLERS.has(hashes[before])) before--;
  if (label !== 'neutral' && before >= 0 && NEGATORS.has(hashes[before])) {
    // "Not good" is bad, but "not bad" is hardly praise.
    return { start: starts[before], end: ends[last], weight: label === 'positive' ? PUSH.negative : 0 };
  }
  const hasSigil = kinds[first] === TokenKind.Hashtag || kinds[first] === TokenKind.Cashtag;
  return { start: starts[first] - (hasSigil ? 1 : 0), end: ends[last], weight: PUSH[label] };
}

/** Hides the corrected phrases from any scorer, and adds the mood that the user gave them instead. */
export class CorrectedScorer implements Scorer {
  readonly name: string;
  readonly #base: Scorer;
  readonly #root: PhraseNode = { next: new Map() };
  readonly #rest = new Tokens();

  constructor(base: Scorer, corrections: readonly Correction[]) {
    this.name = base.name;
    this.#base = base;
    const phrases = corrections.map(({ phrase, label }) => ({ words: phraseWords(phrase), label }));
    // The hashtag spelling goes in first, so that a correction of its own overrides it.
    for (const { words, label } of phrases) addPhrase(this.#root, [words.join('')], label);
    for (const { words, label } of phrases) addPhrase(this.#root, words, label);
  }

  covers(lang: string): boolean {
    return this.#base.covers(lang);
  }

  score(tokens: Tokens): Verdict {
    const found = this.#find(tokens);
    if (!found) return this.#base.score(tokens);
    const rest = this.#without(tokens, found);
    const verdict = rest ? this.#base.score(rest) : verdictOf(0, NEUTRAL_BAND);
    const push = found.reduce((sum, { weight }) => sum + weight, 0);
    return push === 0 ? verdict : verdictOf(Math.max(-1, Math.min(1, verdict.score + push)), NEUTRAL_BAND);
  }

  explain(tokens: Tokens): Contribution[] {
    const found = this.#find(tokens);
    if (!found) return this.#base.explain(tokens);
    const rest = this.#without(tokens, found);
    const others = (rest ? this.#base.explain(rest) : []).filter(
      (other) => !found.some(({ start, end }) => other.start < end && other.end > start),
    );
    return [...others, ...found.filter(({ weight }) => weight !== 0)].sort((a, b) => a.start - b.start);
  }

  /** The longest phrase at each place, left to right. */
  #find(tokens: Tokens): Contribution[] | undefined {
    let found: Contribution[] | undefined;
    for (let first = 0; first < tokens.count; first++) {
      let node: PhraseNode | undefined = this.#root.next.get(tokens.hashes[first]);
      if (!node || roleInPhrase(tokens, first) !== 'word') continue;
      let { label } = node;
      let last = first;
      for (let at = first + 1; node && at < tokens.count; at++) {
        const role = roleInPhrase(tokens, at);
        if (role === 'gap') continue;
        node = node.next.get(role === 'stop' ? STOP_HASH : tokens.hashes[at]);
        if (node?.label) [label, last] = [node.label, at];
      }
      if (!label) continue;
      const span = spanOf(label, tokens, first, last);
      found ??= [];
      // A negator that ends one phrase cannot also open the next span.
      span.start = Math.max(span.start, found.at(-1)?.end ?? 0);
      found.push(span);
      first = last;
    }
    return found;
  }

  /** The text with the spans blanked, which keeps its offsets. Undefined if no word is left. */
  #without({ text }: Tokens, spans: Contribution[]): Tokens | undefined {
    let blanked = '';
    for (const { start, end } of spans) blanked += text.slice(blanked.length, start) + ' '.repeat(end - start);
    const rest = tokenize(blanked + text.slice(blanked.length), this.#rest);
    return rest.count > 0 ? rest : undefined;
  }
}

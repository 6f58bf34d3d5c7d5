import { sumOf } from '../core/base/lists.ts';
import { SENTIMENTS, type Sentiment } from '../core/ports/scorer.ts';
import type { TellingWords } from '../core/wire/trends.ts';
import { copyGroupsOf } from './copy-groups.ts';
import { Corpus, NO_TERM } from './corpus.ts';
import { phrasesOf, spell, type Use, usesOf } from './phrases.ts';
import type { StoryPost } from './story-post.ts';

/** Among fewer texts, one that was posted twice may tell something. Among more, it takes two texts. */
const FEW_TEXTS = 10;
const SMOOTHING = 0.5;
/** Several terms may end in one phrase, so more are tried than are wanted. */
const TERMS_PER_PHRASE = 4;

export type TellingPhrases = Pick<TellingWords, 'negative' | 'positive'>;

/** The z-score of the smoothed log odds ratio, which favours neither very rare nor very common words. */
function strengthOf(count: number, texts: number, otherCount: number, otherTexts: number): number {
  const [a, b, c, d] = [count, texts - count, otherCount, otherTexts - otherCount].map((cell) => cell + SMOOTHING);
  return Math.log((a * d) / (b * c)) / Math.sqrt(1 / a + 1 / b + 1 / c + 1 / d);
}

/** By term, how many of these texts hold it. */
function frequenciesIn(corpus: Corpus, texts: readonly number[]): Int32Array {
  const frequencies = new Int32Array(corpus.termCount);
  const lastText = new Int32Array(corpus.termCount).fill(-1);
  for (const text of texts) {
    for (let place = corpus.offsets[text]; place < corpus.offsets[text + 1]; place++) {
      const term = corpus.terms[place];
      if (term === NO_TERM || lastText[term] === text) continue;
      lastText[term] = text;
      frequencies[term]++;
    }
  }
  return frequencies;
}

function holds({ units, offsets, joins }: Corpus, text: number, { first, last }: Use): boolean {
  for (let start = offsets[text]; start + last - first < offsets[text + 1]; start++) {
    let at = 0;
    while (units[start + at] === units[first + at] && (at === 0 || joins[start + at]))
      if (first + at++ === last) return true;
  }
  return false;
}

/** The distinct texts, each with its label and the number of its copies. */
interface Texts {
  corpus: Corpus;
  labels: Sentiment[];
  copies: number[];
}

function rank({ corpus, labels, copies }: Texts, label: Sentiment, limit: number): TellingWords['negative'] {
  const own = [...labels.keys()].filter((text) => labels[text] === label);
  const others = [...labels.keys()].filter((text) => labels[text] !== label);
  const minTexts = own.length < FEW_TEXTS ? 1 : 2;
  const [inOwn, inOthers] = [frequenciesIn(corpus, own), frequenciesIn(corpus, others)];
  const terms = [...inOwn.keys()]
    .filter((term) => inOwn[term] >= minTexts)
    .map((term) => ({ term, strength: strengthOf(inOwn[term], own.length, inOthers[term], others.length) }))
    .sort((a, b) => b.strength - a.strength)
    .slice(0, TERMS_PER_PHRASE * limit)
    .map(({ term }) => term);

  const [ownUses, otherUses] = [usesOf(corpus, own, terms), usesOf(corpus, others, terms)];
  const postsIn = (uses: Use[]): number => sumOf(uses, ({ text }) => copies[text]);
  const phrases = new Map<string, TellingWords['negative'][number]>();
  for (const { term, uses } of phrasesOf(corpus, ownUses, 2)) {
    const [here, elsewhere] = [ownUses, otherUses].map((byTerm) =>
      (byTerm.get(term) ?? []).filter(({ text }) => holds(corpus, text, uses[0])),
    );
    const word = spell(corpus, uses).toLowerCase();
    const strength = strengthOf(here.length, own.length, elsewhere.length, others.length);
    const isTelling = here.length >= minTexts && postsIn(here) > 1 && (strength > 0 || others.length === 0);
    if (isTelling && !phrases.has(word))
      phrases.set(word, { word, count: postsIn(here), otherCount: postsIn(elsewhere), texts: here.length, strength });
  }
  return [...phrases.values()].sort((a, b) => b.strength - a.strength || (a.word < b.word ? -1 : 1)).slice(0, limit);
}

/** The phrases, hashtags and emoji that set the negative and the positive posts apart. In the ranking, copies count once. */
export function tellingPhrases(posts: readonly StoryPost[], limit: number, tagQuery?: string): TellingPhrases {
  const groups = SENTIMENTS.flatMap((label) => copyGroupsOf(posts.filter(({ sentiment }) => sentiment === label)));
  const texts = {
    corpus: new Corpus(
      groups.map((group) => group[0].text),
      tagQuery,
    ),
    labels: groups.map((group) => group[0].sentiment as Sentiment),
    copies: groups.map(({ length }) => length),
  };
  return { negative: rank(texts, 'negative', limit), positive: rank(texts, 'positive', limit) };
}

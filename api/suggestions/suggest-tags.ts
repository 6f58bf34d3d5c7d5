import { koreanStems } from '../../core/query/korean-endings.ts';
import { TagMatcher } from '../../core/query/matcher.ts';
import type { Accents } from '../../core/query/syntax.ts';
import { foldText } from '../../core/text/characters.ts';
import { withoutRepostMark } from '../../core/text/copies.ts';
import { TokenKind, type Tokens } from '../../core/text/tokens.ts';
import type { Suggestion } from '../../core/wire/suggestions.ts';
import { FILLER_CHARACTERS } from '../../stories/filler.ts';
import { Capitals, isCapitalised } from './capitals.ts';
import { isPlaceholder, saysSomething } from './empty-words.ts';
import type { PostSample, SampledPost } from './post-sample.ts';
import { SIGILS, type Term, TermTally, tryParse, usualSpelling, writtenAt } from './term-tally.ts';
import { plainOf } from './word-forms.ts';

const MIN_TEXTS = 2;
/** Some candidates turn out to repeat others. */
const CANDIDATES_PER_SUGGESTION = 4;
/** Finding the words of text without spaces is slow. */
const MOST_SEGMENTED_CHARACTERS = 150_000;
const LONGEST_SEGMENTED_RUN = 200;
/** A word that is this often part of one longer name, as York is, yields to it. */
const PART_SHARE = 0.7;

const KINDS: Record<string, Suggestion['kind'] | undefined> = { '#': 'hashtag', '@': 'mention', $: 'cashtag' };
const CASELESS_WORD = /^[\p{Lo}\p{Lm}\p{M}]+$/u;
const UNSPACED_RUN = /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]+/gu;
/** Hiragana mostly writes grammar, and so do the short words of Thai and its neighbours. */
const UNSPACED_WORD =
  /^(?=\p{L})(?:[\p{sc=Han}\p{sc=Katakana}ー]{2,}|[^\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}]{6,})$/u;
const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' });

/** Gathers the terms that might make tags, each once for a text. */
class Candidates {
  readonly #tally = new TermTally();
  readonly #capitals = new Capitals();
  readonly #texts = new Set<string>();
  #segmented = 0;

  read(post: SampledPost, tokens: Tokens): void {
    // One post that is passed on a thousand times should not choose the names.
    const text = withoutRepostMark(post.text);
    if (this.#texts.size === this.#texts.add(`${text} ${post.hashtags ?? ''}`).size) return;
    this.#capitals.read(tokens);
    const found = new Map(
      (post.hashtags ?? []).map((name) => `#${name.replace(/^#/, '')}`).map((tag) => [foldText(tag), tag]),
    );
    const note = (written: string): void => void found.set(foldText(written), written);
    let name: string | undefined;
    for (let index = 0; index < tokens.count; index++) {
      const [kind, written, before] = [tokens.kinds[index], writtenAt(tokens, index), name];
      name = kind === TokenKind.Word && isCapitalised(written) ? written : undefined;
      if (SIGILS[kind]) note(SIGILS[kind] + written);
      else if (name) note(name);
      else if (kind === TokenKind.Word && CASELESS_WORD.test(written))
        note(koreanStems(written, ({ length }) => length > 1).at(-1) ?? written);
      if (name && before) note(`${before} ${name}`);
    }
    for (const word of this.#unspacedWords(text)) note(word);
    for (const [key, written] of found) this.#tally.add(key, written);
  }

  /** Most used first. */
  choose(): Term[] {
    const ranked = this.#tally.ranked(MIN_TEXTS).filter(({ key }) => !isPlaceholder(key) && /\p{L}/u.test(key));
    const isPart = (word: string, whole: Term): boolean =>
      whole.count >= PART_SHARE * (this.#tally.get(word)?.count ?? 0);
    const isName = (word: string): boolean => saysSomething(word) && this.#capitals.isName(word);
    const pairs = new Set(
      ranked.filter(
        (term) => term.key.includes(' ') && term.key.split(' ').some((word) => isName(word) && isPart(word, term)),
      ),
    );
    const parts = new Set([...pairs].flatMap((pair) => pair.key.split(' ').filter((word) => isPart(word, pair))));
    return ranked.filter((term) => {
      const { key } = term;
      if (KINDS[key[0]] || pairs.has(term)) return true;
      return !parts.has(key) && (isName(key) || (CASELESS_WORD.test(key) && saysSomething(key)));
    });
  }

  *#unspacedWords(text: string): Generator<string> {
    if (this.#segmented > MOST_SEGMENTED_CHARACTERS) return;
    for (const [run] of text.matchAll(UNSPACED_RUN)) {
      this.#segmented += run.length;
      for (const { segment } of segmenter.segment(run.slice(0, LONGEST_SEGMENTED_RUN)))
        if (UNSPACED_WORD.test(segment) && !FILLER_CHARACTERS.test(segment)) yield segment;
    }
  }
}

function toSuggestion(term: Term): Omit<Suggestion, 'count'> {
  const written = usualSpelling(term);
  const kind = KINDS[written[0]] ?? (CASELESS_WORD.test(written) ? 'word' : 'name');
  return { query: written.includes(' ') ? `"${written}"` : written, kind };
}

const lettersOf = (query: string): string => plainOf(query).replace(/[#@$" _]/g, '');

/** The hashtags, mentions and names that most posts hold, each counted as a tag of it would be. */
export async function suggestTags(sample: PostSample, accents: Accents, limit: number): Promise<Suggestion[]> {
  const candidates = new Candidates();
  await sample.visit((post, tokens) => candidates.read(post, tokens));
  const chosen = candidates
    .choose()
    .slice(0, CANDIDATES_PER_SUGGESTION * limit)
    .map((term) => ({ ...toSuggestion(term), count: 0 }))
    .filter(({ query }) => tryParse(query)?.type === 'term');
  const matcher = new TagMatcher(chosen.map(({ query }) => ({ query, accents })));
  await sample.visit((post, tokens) => {
    for (const index of matcher.match(post, tokens)) chosen[index].count++;
  });
  // Of `@united` and `United`, the one that people write more often stays.
  const kept = chosen.filter(
    ({ query, count }, at) =>
      count > 0 && chosen.findIndex((other) => lettersOf(other.query) === lettersOf(query)) === at,
  );
  return kept
    .sort((a, b) => b.count - a.count)
    .slice(0, limit)
    .map(({ query, kind, count }) => ({ query, kind, count: sample.scale(count) }));
}

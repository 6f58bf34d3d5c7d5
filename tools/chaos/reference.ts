import type { Scorer, Target, Verdict } from '../../core/ports/scorer.ts';
import type { TagSentiment } from '../../core/query/syntax.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { detectedLangOf, scoreTokens } from '../../sentiment/post-scoring.ts';
import { type MadeUpPost, UNSCORED_LANGUAGE } from './made-up-posts.ts';

// What the service should hold, worked out with none of its matching, folding or storage code. Scores are not
// under test, so they come from its model.

export interface ReferenceTag {
  id: string;
  /** A post matches if it has any of these words. */
  words: string[];
  sentiment: TagSentiment;
}

export interface ReferenceWindow {
  count: number;
  negative: number;
  neutral: number;
  positive: number;
  scoreSum: number;
  first: MadeUpPost;
  last: MadeUpPost;
}

function isEarlier(a: MadeUpPost, b: MadeUpPost): boolean {
  return a.time === b.time ? a.id < b.id : a.time < b.time;
}

export function matches(tag: ReferenceTag, post: MadeUpPost): boolean {
  return post.text.split(' ').some((word) => tag.words.includes(word));
}

function placesOf(words: readonly string[], text: string): Target {
  return [...text.matchAll(/\S+/g)]
    .filter(([word]) => words.includes(word))
    .map(({ 0: word, index }) => ({ start: index, end: index + word.length }));
}

export class Reference {
  /** By stream, then by id. */
  readonly streams = new Map<string, Map<string, MadeUpPost>>();
  readonly tags: ReferenceTag[] = [];
  /** The partition and offset of each bad record. */
  readonly badRecords: string[] = [];
  readonly #scorer: Scorer;
  /** By the target's words and the text. */
  readonly #verdicts = new Map<string, Verdict | undefined>();

  constructor(scorer: Scorer) {
    this.#scorer = scorer;
  }

  /** Of posts with one id, the first wins. */
  accept(stream: string, posts: readonly MadeUpPost[]): void {
    const known = this.streams.get(stream) ?? new Map<string, MadeUpPost>();
    this.streams.set(stream, known);
    for (const post of posts) if (!known.has(post.id)) known.set(post.id, post);
  }

  /** As the tag scores the post, or else of the whole post. */
  verdict({ text, lang }: MadeUpPost, tag?: ReferenceTag): Verdict | undefined {
    if (lang === UNSCORED_LANGUAGE) return undefined;
    const words = tag?.sentiment === 'toward' ? tag.words : [];
    const key = `${words} ${text}`;
    if (!this.#verdicts.has(key)) {
      const tokens = tokenize(text);
      const verdict = scoreTokens(this.#scorer, tokens, detectedLangOf({}, tokens), [placesOf(words, text)]);
      this.#verdicts.set(key, verdict?.toward?.[0] ?? verdict);
    }
    return this.#verdicts.get(key);
  }

  /** By start. */
  windows(stream: string, tag: ReferenceTag, stepMs: number): Map<number, ReferenceWindow> {
    const windows = new Map<number, ReferenceWindow>();
    for (const post of this.streams.get(stream)?.values() ?? []) {
      if (!matches(tag, post)) continue;
      const start = post.time - (post.time % stepMs);
      let window = windows.get(start);
      if (!window) {
        window = { count: 0, negative: 0, neutral: 0, positive: 0, scoreSum: 0, first: post, last: post };
        windows.set(start, window);
      }
      window.count++;
      if (isEarlier(post, window.first)) window.first = post;
      if (isEarlier(window.last, post)) window.last = post;
      const verdict = this.verdict(post, tag);
      if (!verdict) continue;
      window[verdict.label]++;
      window.scoreSum += verdict.score;
    }
    return windows;
  }
}

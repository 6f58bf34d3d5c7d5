import type { Verdict } from '../../core/ports/scorer.ts';
import { runProgram } from '../services/programs.ts';
import { type MadeUpPost, TEXTS, UNSCORED_LANGUAGE } from './made-up-posts.ts';

// What the service should hold, worked out with none of its matching, folding or storage code.

export interface ReferenceTag {
  id: string;
  /** A post matches if it has any of these words. */
  words: string[];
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

/** Scores are not under test, so they come from `tagpulse score`. */
export async function scoreTexts(bin: string): Promise<Map<string, Verdict>> {
  const lines = (await runProgram(process.execPath, [bin, 'score'], TEXTS.join('\n'))).trim().split('\n');
  return new Map(TEXTS.map((text, index) => [text, JSON.parse(lines[index])]));
}

function isEarlier(a: MadeUpPost, b: MadeUpPost): boolean {
  return a.time === b.time ? a.id < b.id : a.time < b.time;
}

export function matches(tag: ReferenceTag, post: MadeUpPost): boolean {
  return post.text.split(' ').some((word) => tag.words.includes(word));
}

export class Reference {
  /** By stream, then by id. */
  readonly streams = new Map<string, Map<string, MadeUpPost>>();
  readonly tags: ReferenceTag[] = [];
  /** The partition and offset of each bad record. */
  readonly badRecords: string[] = [];
  readonly #verdicts: Map<string, Verdict>;

  constructor(verdicts: Map<string, Verdict>) {
    this.#verdicts = verdicts;
  }

  /** Of posts with one id, the first wins. */
  accept(stream: string, posts: readonly MadeUpPost[]): void {
    const known = this.streams.get(stream) ?? new Map<string, MadeUpPost>();
    this.streams.set(stream, known);
    for (const post of posts) if (!known.has(post.id)) known.set(post.id, post);
  }

  verdict(post: MadeUpPost): Verdict | undefined {
    return post.lang === UNSCORED_LANGUAGE ? undefined : this.#verdicts.get(post.text);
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
      const verdict = this.verdict(post);
      if (!verdict) continue;
      window[verdict.label]++;
      window.scoreSum += verdict.score;
    }
    return windows;
  }
}

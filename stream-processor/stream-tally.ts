import type { StreamCommit } from '../core/ports/store.ts';
import type { Post } from '../core/posts/post.ts';
import { CLOCK_SKEW_ALLOWANCE } from '../core/streams/stream.ts';
import { hasNothingToScore } from '../core/text/nothing-to-score.ts';
import { tokenize } from '../core/text/tokenize.ts';
import { Tokens } from '../core/text/tokens.ts';
import { toSample } from '../core/windows/window.ts';
import { WindowFold } from '../core/windows/window-fold.ts';
import type { CountingRules } from './counting-rules.ts';
import { OutboxLines } from './outbox-lines.ts';
import type { SeenIds } from './seen-ids.ts';

const tokens = new Tokens();

/** Dedupes, scores, matches and folds one stream's posts until they are committed. */
export class StreamTally {
  readonly #stream: string;
  readonly #rules: CountingRules;
  readonly #fold = new WindowFold();
  readonly #lines: OutboxLines;
  readonly #latestBelievableTime = Date.now() + CLOCK_SKEW_ALLOWANCE;
  /** The sets that `count` was given, by partition. */
  readonly seen = new Map<number, SeenIds>();
  #posts = 0;
  #duplicates = 0;
  #firstTime = Infinity;
  #lastTime = -Infinity;
  acceptedAt = Infinity;

  constructor(stream: string, rules: CountingRules, expectedBytes = 0) {
    this.#stream = stream;
    this.#rules = rules;
    this.#lines = new OutboxLines(rules.tags, expectedBytes);
  }

  get windows(): number {
    return this.#fold.size;
  }

  get bytes(): number {
    return this.#lines.length;
  }

  /** False for a repeated id. With `json`, the post's bytes from `start` to `end`, it also goes to the archive. */
  count(post: Post, seen: SeenIds, json?: Buffer, start = 0, end = 0): boolean {
    if (!seen.add(post.id)) {
      this.#duplicates++;
      return false;
    }
    this.#posts++;
    if (post.time <= this.#latestBelievableTime) {
      if (post.time < this.#firstTime) this.#firstTime = post.time;
      if (post.time > this.#lastTime) this.#lastTime = post.time;
    }
    const { scorer, matcher, tags } = this.#rules;
    tokenize(post.text, tokens);
    const matches = matcher.match(post, tokens);
    if (matches.length === 0 && !json) return true;
    const isScorable = (post.lang === undefined || scorer.covers(post.lang)) && !hasNothingToScore(post.text);
    const verdict = isScorable ? scorer.score(tokens) : undefined;
    if (matches.length > 0) {
      const sample = toSample(post, verdict);
      for (const index of matches) this.#fold.add(tags[index].series, sample);
    }
    if (json) this.#lines.add(json, start, end, verdict, matches);
    return true;
  }

  toCommit(): StreamCommit {
    const stream = this.#stream;
    const { tagVersion, scorer } = this.#rules;
    const hasTimes = this.#firstTime !== Infinity;
    const batch = {
      id: crypto.randomUUID(),
      stream,
      rows: this.#posts,
      bytes: this.bytes,
      tagVersion,
      model: scorer.name,
    };
    return {
      stream,
      posts: this.#posts,
      duplicates: this.#duplicates,
      firstTime: hasTimes ? this.#firstTime : undefined,
      lastTime: hasTimes ? this.#lastTime : undefined,
      windows: this.#fold.changes(stream, Number.isFinite(this.acceptedAt) ? this.acceptedAt : undefined),
      seen: [...this.seen]
        .map(([partition, seen]) => ({ partition, fingerprints: seen.takeFresh() }))
        .filter(({ fingerprints }) => fingerprints.length > 0),
      outbox: this.bytes > 0 ? { batch, lines: this.#lines.toBuffer() } : undefined,
    };
  }
}

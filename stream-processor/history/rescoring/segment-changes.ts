import { type Matches, MatchesBuilder } from '../../../core/archive/matches.ts';
import type { RescoredRow, ScannedPost } from '../../../core/ports/archive.ts';
import { TagMatcher } from '../../../core/query/matcher.ts';
import type { Tag } from '../../../core/settings/settings.ts';
import { tokenize } from '../../../core/text/tokenize.ts';
import { Tokens } from '../../../core/text/tokens.ts';
import { detectedLangOf, type PostToScore } from '../../../sentiment/post-scoring.ts';
import type { LeaderContext, StreamState } from '../leader-context.ts';
import { SegmentWindows } from '../segment-windows.ts';
import { languageTags, type SeriesByRow } from './segment-rows.ts';

export interface Candidate extends PostToScore {
  post: ScannedPost;
  series: number[];
}

/** What scoring some rows of a segment again changes. */
export class SegmentChanges {
  readonly rows: RescoredRow[] = [];
  readonly windows: SegmentWindows;
  readonly #series: SeriesByRow;
  readonly #tags: Tag[];
  readonly #matcher: TagMatcher;
  readonly #tokens = new Tokens();
  isRematched = false;
  verdicts = 0;
  /** The times of the posts whose windows have changed. */
  from = Infinity;
  to = -Infinity;

  constructor({ retention }: LeaderContext, state: StreamState, series: SeriesByRow) {
    this.windows = new SegmentWindows(state.stream, retention);
    this.#series = series;
    this.#tags = languageTags(state);
    this.#matcher = new TagMatcher(this.#tags, detectedLangOf);
  }

  candidateOf(post: ScannedPost): Candidate {
    const { text, lang } = post;
    // Which of several declared languages a post is in cannot be found again, since only the first is archived.
    const languages = { lang, detectedLang: lang === undefined ? undefined : post.detectedLang };
    let series = this.#series[post.row] ?? [];
    if (this.#tags.length > 0) {
      const { author, hashtags, isRepost } = post;
      const found = this.#matcher.match({ ...languages, author, hashtags, isRepost }, tokenize(text, this.#tokens));
      const others = series.filter((number) => !this.#tags.some((tag) => tag.series === number));
      series = [...others, ...found.map((index) => this.#tags[index].series)];
    }
    return { ...languages, text, isMatched: series.length > 0, post, series };
  }

  note({ post, series }: Candidate, oldModel: string, scored: RescoredRow): void {
    const { row, time } = post;
    const oldSeries = this.#series[row] ?? [];
    const isRescored = scored.score !== post.score || scored.sentiment !== post.sentiment;
    const isRematched = series.length !== oldSeries.length || series.some((number) => !oldSeries.includes(number));
    if (isRescored || scored.model !== oldModel || scored.detectedLang !== post.detectedLang) this.rows.push(scored);
    if (isRescored) this.verdicts++;
    if (!isRematched && !(isRescored && series.length > 0)) return;
    for (const number of oldSeries) this.windows.windowAt(number, time).tally(post, -1);
    for (const number of series) this.windows.windowAt(number, time).tally(scored, 1);
    this.#series[row] = series;
    this.isRematched ||= isRematched;
    this.from = Math.min(this.from, time);
    this.to = Math.max(this.to, time);
  }

  /** With every id of the file's `tags` column as out of date, under the series 0 that no tag has. */
  matches({ listed }: Matches): Matches {
    const builder = new MatchesBuilder();
    for (const [row, series = []] of this.#series.entries()) for (const number of series) builder.add(number, row);
    const matches = builder.build();
    for (const id of listed.keys()) matches.listed.set(id, 0);
    return matches;
  }
}

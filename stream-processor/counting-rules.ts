import type { Scorer } from '../core/ports/scorer.ts';
import { TagMatcher } from '../core/query/matcher.ts';
import type { Settings, Tag } from '../core/settings/settings.ts';
import { countedTags, countsIn, seriesIn } from '../core/settings/tag-scope.ts';
import { detectedLangOf } from '../sentiment/post-scoring.ts';

/** The settings, made ready to count posts with. */
export class CountingRules {
  readonly scorer: Scorer;
  readonly tagVersion: number;
  /** One for all streams. The lists below go by its indexes. */
  readonly matcher: TagMatcher;
  /** Undefined for a removed tag, which is counted but not shown. */
  readonly ids: ReadonlyArray<string | undefined>;
  readonly #tags: readonly Tag[];
  readonly #series = new Map<string, Int32Array>();

  constructor(settings: Pick<Settings, 'tags' | 'removedTags' | 'tagVersion'>, scorer: Scorer) {
    this.scorer = scorer;
    this.tagVersion = settings.tagVersion;
    this.#tags = countedTags(settings);
    this.matcher = new TagMatcher(this.#tags, detectedLangOf);
    this.ids = this.#tags.map(({ id }, index) => (index < settings.tags.length ? id : undefined));
  }

  /** Each tag's series in the stream, or 0 if it does not count there. */
  seriesIn(stream: string): Int32Array {
    const series =
      this.#series.get(stream) ??
      Int32Array.from(this.#tags, (tag) => (countsIn(tag, stream) ? seriesIn(tag, stream) : 0));
    this.#series.set(stream, series);
    return series;
  }
}

/** True if the two differ only in what does not bear on counting, such as a tag's name. */
export function countAlike(a: Settings, b: Settings): boolean {
  const essence = ({ tagVersion, model, corrections, streamDeletions }: Settings): string =>
    JSON.stringify([tagVersion, model, corrections, streamDeletions]);
  return essence(a) === essence(b);
}

import type { Grouping } from './group-stories.ts';
import { phrasesOf, spell, usesOf } from './phrases.ts';
import { storyQuery } from './story-query.ts';
import { meansOf, type Rows, transpose } from './vectors.ts';

const PHRASES = 5;
const TERMS = 16;
/** This many of a story's texts show its phrases as well as all would. */
const TEXTS_READ = 300;
/** A phrase is left out if it tells less than this share of what the best one does. */
const MIN_WEIGHT = 0.03;
/** A title with fewer terms, such as "Delayed.", is typical but tells little. */
const TITLE_TERMS = 6;

/** Finds the words for the stories of a grouping. */
export class Wording {
  readonly #grouping: Grouping;
  readonly #tagQuery: string | undefined;
  readonly #means: Rows;
  readonly #index: Rows;
  /** By term. It is all zero between calls. */
  readonly #scratch: Float32Array;

  constructor(grouping: Grouping, tagQuery: string | undefined) {
    this.#grouping = grouping;
    this.#tagQuery = tagQuery;
    this.#means = meansOf(grouping.vectors, grouping.stories);
    this.#index = transpose(grouping.vectors);
    this.#scratch = new Float32Array(grouping.vectors.width);
  }

  /** The text that is nearest to the story's others, with a bonus for its copies. One with none cannot win. */
  typicalText(story: number, copiesOf: (text: number) => number): number {
    const { vectors, stories } = this.#grouping;
    const { offsets, columns, values } = this.#means;
    for (let at = offsets[story]; at < offsets[story + 1]; at++) this.#scratch[columns[at]] = values[at];
    let [typical, best] = [stories[story][0], 0];
    for (const text of stories[story]) {
      const first = vectors.offsets[text];
      const end = vectors.offsets[text + 1];
      let similarity = 0;
      for (let at = first; at < end; at++) similarity += vectors.values[at] * this.#scratch[vectors.columns[at]];
      const merit = similarity * Math.min(1, (end - first) / TITLE_TERMS) * Math.sqrt(Math.log1p(copiesOf(text)));
      if (merit > best) [typical, best] = [text, merit];
    }
    for (let at = offsets[story]; at < offsets[story + 1]; at++) this.#scratch[columns[at]] = 0;
    return typical;
  }

  describe(story: number): { phrases: string[]; query: string } {
    const { corpus, stories } = this.#grouping;
    const texts = stories[story];
    const uses = usesOf(corpus, texts.slice(0, TEXTS_READ), this.#tellingTerms(texts));
    const phrases: string[] = [];
    for (const found of phrasesOf(corpus, uses, Math.min(2, texts.length))) {
      const phrase = spell(corpus, found.uses);
      if (!phrases.some((earlier) => earlier.includes(phrase)) && phrases.push(phrase) === PHRASES) break;
    }
    return { phrases, query: storyQuery({ corpus, index: this.#index, tagQuery: this.#tagQuery }, texts, uses) };
  }

  /** The terms that are both common in these texts and rare in the others, best first. */
  #tellingTerms(texts: readonly number[]): number[] {
    const { offsets, columns, count: allTexts } = this.#grouping.vectors;
    const counts = this.#scratch;
    const terms: number[] = [];
    for (const text of texts)
      for (let at = offsets[text]; at < offsets[text + 1]; at++)
        if (counts[columns[at]]++ === 0) terms.push(columns[at]);
    const weighed: Array<{ term: number; weight: number }> = [];
    for (const term of terms) {
      const count = counts[term];
      counts[term] = 0;
      const elsewhere = this.#index.offsets[term + 1] - this.#index.offsets[term] - count;
      const lift = count / texts.length / ((elsewhere + 1) / (allTexts - texts.length + 2));
      if (count >= Math.min(2, texts.length)) weighed.push({ term, weight: count * Math.log1p(lift) });
    }
    weighed.sort((a, b) => b.weight - a.weight);
    return weighed
      .filter(({ weight }, at) => at < TERMS && weight >= MIN_WEIGHT * weighed[0].weight)
      .map(({ term }) => term);
  }
}

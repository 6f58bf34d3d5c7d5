import type { PostSample } from '../stories/story-post.ts';
import { reasonsIn } from './gaps.ts';
import type { RunJob } from './jobs.ts';
import { countDifference, marginOf, moodDifference, Z_95, Z_99_9 } from './margins.ts';
import type { Comparison, Gap, Measure, Periods, Section, Shift, Span, Step, Subject } from './model.ts';
import { candidateMoments } from './moments.ts';
import { lengthOf, overlapOf, stepsOf } from './periods.ts';
import { NO_POSTS, type SubjectPosts } from './source.ts';

export const SAMPLE_POSTS = 20_000;
/** Of each of two periods. Enough to find the stories that are worth naming. */
export const SHIFT_SAMPLE_POSTS = 8000;
/** The reposts of one post may fill many places. */
const REACHED_POSTS = 100;
const ALL_TIME = { from: -Number.MAX_VALUE, to: Number.MAX_VALUE };

interface Pair {
  now: Span;
  before: Span;
}

/** Works out one subject's part of a report. It holds two samples at a time, at most. */
export class SectionBuilder {
  readonly #subject: Subject;
  readonly #posts: SubjectPosts;
  readonly #gaps: Gap[];
  readonly #run: RunJob;

  constructor(subject: Subject, posts: SubjectPosts, gaps: Gap[], run: RunJob) {
    this.#subject = subject;
    this.#posts = posts;
    this.#gaps = gaps;
    this.#run = run;
  }

  /** `asked` chooses the posts. Where it has no ends, the totals also hold those that no chart can place. */
  async build(asked: Partial<Span>, periods: Periods | undefined): Promise<Section> {
    const posts = this.#posts;
    const mix = await posts.mix(asked);
    const { margin, stepMargins, ...reading } = await this.#run('readPeriod', async () => [
      await posts.sample(asked, SAMPLE_POSTS),
      await posts.mostReached(asked, REACHED_POSTS),
      this.#subject.tag?.query,
      periods?.stepMs,
    ]);
    const { period = ALL_TIME, compared } = periods ?? {};
    const comparison = compared && (await this.#compare(compared, Z_95));
    const changes: Shift[] = [];
    for (const measure of ['volume', 'mood'] as const) {
      const shift = compared && comparison && (await this.#shift(measure, compared, comparison));
      if (shift) changes.push(shift);
    }
    const steps = periods ? await this.#steps(periods, stepMargins) : [];
    const gaps = reasonsIn(period, this.#gaps);
    const spans = [period, ...Object.values(compared ?? {})];
    const isEdge = ({ reason }: Gap): boolean => reason === 'notBegun' || reason === 'ended';
    const matters = (gap: Gap): boolean =>
      spans.some(
        (span) => overlapOf(gap, span) > 0 && (!isEdge(gap) || reasonsIn(span, this.#gaps).includes(gap.reason)),
      );
    return {
      ...this.#subject,
      ...reading,
      figures: { ...mix, margin, gaps },
      models: await posts.models({ ...asked, from: periods?.isOpen ? undefined : compared?.before.from }),
      gaps: this.#gaps.filter(matters),
      comparison,
      changes,
      steps,
      moments: periods ? await this.#moments(steps, periods) : [],
    };
  }

  async #samples({ now, before }: Pair, most: number): Promise<[PostSample, PostSample]> {
    return [await this.#posts.sample(now, most), await this.#posts.sample(before, most)];
  }

  async #compare(pair: Pair, z: number): Promise<Comparison> {
    const mixes = [await this.#posts.mix(pair.now), await this.#posts.mix(pair.before)];
    const spreads = await this.#run('measureSpreads', () => this.#samples(pair, SAMPLE_POSTS));
    const [now, before] = [pair.now, pair.before].map((span, at) => ({
      ...mixes[at],
      margin: marginOf(spreads[at]),
      gaps: reasonsIn(span, this.#gaps),
    }));
    const isWhole = now.gaps.length + before.gaps.length === 0;
    return {
      now,
      before,
      volume: isWhole ? countDifference(now.count - before.count, spreads[0], spreads[1], z) : undefined,
      mood: moodDifference((now.avgSentiment ?? 0) - (before.avgSentiment ?? 0), spreads[0], spreads[1], z),
    };
  }

  async #shift(measure: Measure, pair: Pair, comparison: Comparison): Promise<Shift | undefined> {
    const { now, before, [measure]: difference } = comparison;
    if (!difference?.isClear) return undefined;
    const stories = await this.#run('explainShift', async () => [
      ...(await this.#samples(pair, SHIFT_SAMPLE_POSTS)),
      measure,
      this.#subject.tag?.query,
    ]);
    return { measure, span: pair.now, baseline: pair.before, now, before, difference, stories };
  }

  async #steps({ period, stepMs }: Periods, margins: ReadonlyMap<number, number | null>): Promise<Step[]> {
    const mixes = new Map((await this.#posts.timeline(period, stepMs)).map(({ start, ...mix }) => [start, mix]));
    return stepsOf(period, stepMs).map((span) => ({
      ...span,
      ...(mixes.get(span.start) ?? NO_POSTS),
      margin: margins.get(span.start) ?? null,
      gaps: reasonsIn(span, this.#gaps),
      isCut: lengthOf(span) < stepMs,
    }));
  }

  async #moments(steps: readonly Step[], periods: Periods): Promise<Shift[]> {
    const moments: Shift[] = [];
    for (const candidates of candidateMoments(steps, periods)) {
      for (const { measure, step, baseline } of candidates) {
        const [now, before] = [step, baseline].map(({ from, to }) => ({ from, to }));
        const shift = await this.#shift(measure, { now, before }, await this.#compare({ now, before }, Z_99_9));
        if (!shift) continue;
        moments.push(shift);
        break;
      }
    }
    return moments.sort((a, b) => a.span.from - b.span.from);
  }
}

import type { WireMix } from '../core/wire/trends.ts';
import type { PostSample } from '../stories/story-post.ts';
import type { Gap, ReachedPost, Span, Subject } from './model.ts';

export const NO_POSTS: WireMix = { count: 0, scored: 0, avgSentiment: null, positive: 0, neutral: 0, negative: 0 };

/** One subject's posts, with its scores. A span without ends takes in posts that have no time. */
export interface SubjectPosts {
  gaps: Gap[];
  mix(span: Partial<Span>): Promise<WireMix>;
  /** Only the steps that have posts. */
  timeline(span: Span, stepMs: number): Promise<Array<WireMix & { start: number }>>;
  /** All of them, or an even sample of about `most`. */
  sample(span: Partial<Span>, most: number): Promise<PostSample>;
  mostReached(span: Partial<Span>, limit: number): Promise<ReachedPost[]>;
  /** The names of the models that scored them. */
  models(span: Partial<Span>): Promise<string[]>;
}

/** What a report is made from: a stream's archive, or files. */
export interface ReportSource {
  name: string;
  /** The time for which it has posts. Undefined if it has none, or they have no times. */
  extent: Span | undefined;
  notes: string[];
  subjects: Array<Subject & { open(): Promise<SubjectPosts> }>;
  /** Counts all posts, of any subject or none. */
  activity(span: Span, stepMs: number): Promise<Array<{ start: number; count: number }>>;
}

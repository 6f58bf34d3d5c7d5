// Plain text, which both the file and the webhooks' summary use.
import { DAY, HOUR, MINUTE, SECOND, toIso } from '../core/base/time.ts';
import type { Comparison, Difference, Figures, GapReason, Measure, Span, Story } from './model.ts';
import { WEEK } from './periods.ts';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const UNITS = Object.entries({ week: WEEK, day: DAY, hour: HOUR, minute: MINUTE, second: SECOND });

export const GAP_CAUSES: Record<GapReason, string> = {
  source: 'a live source was not delivering',
  notBegun: 'the posts begin later',
  ended: 'the posts end earlier',
  silent: 'no post at all came for a time, so collection may have stopped',
  expired: 'posts have expired from the archive',
  backfill: 'the tag’s past is still being filled in',
  damaged: 'a file of the archive is damaged',
  unarchived: 'the newest posts had not reached the archive',
  unmatched: 'the archive kept only the posts that match a tag',
  elsewhere: 'the tag does not count in this stream',
};

export function whole(amount: number): string {
  return Math.round(amount).toLocaleString('en-US');
}

export function plural(amount: number, noun: string, nouns = `${noun}s`): string {
  return `${whole(amount)} ${Math.round(amount) === 1 ? noun : nouns}`;
}

export function signed(amount: number, format = (size: number): string => size.toFixed(2)): string {
  const size = format(Math.abs(amount));
  return /[1-9]/.test(size) ? `${amount < 0 ? '−' : '+'}${size}` : size;
}

/** In the largest unit that measures it exactly, or nearly so. */
export function duration(length: number): string {
  const [name, unit] = UNITS.find(([, each]) => length % each === 0 || length >= 10 * each) ?? ['second', SECOND];
  return plural(length / unit, name);
}

/** To follow "per" or "the last". */
export function stretch(length: number): string {
  return duration(length).replace(/^1 /, '');
}

export function dayOf(time: number, withYear = true): string {
  const date = new Date(time);
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}${withYear ? ` ${date.getUTCFullYear()}` : ''}`;
}

export function clockOf(time: number, withSeconds = time % MINUTE !== 0): string {
  return toIso(time).slice(11, withSeconds ? 19 : 16);
}

export function minuteOf(time: number): string {
  return `${dayOf(time)}, ${clockOf(time, false)}`;
}

export function describeSpan({ from, to }: Span): string {
  const [first, last] = [dayOf(from), dayOf(to - 1)];
  if (from % DAY === 0 && to % DAY === 0) return first === last ? first : `${first} to ${last}`;
  const end = first === last ? (to % DAY === 0 ? '24:00' : clockOf(to)) : `${dayOf(to)}, ${clockOf(to)}`;
  return `${first}, ${clockOf(from)} to ${end}`;
}

export function isUnknown({ count, gaps }: Figures): boolean {
  return count === 0 && gaps.length > 0;
}

export function describeCount(figures: Figures): string {
  if (isUnknown(figures)) return 'unknown';
  return `${figures.gaps.length > 0 ? 'at least ' : ''}${whole(figures.count)}`;
}

export function describeAverage({ avgSentiment, margin }: Pick<Figures, 'avgSentiment' | 'margin'>): string {
  if (avgSentiment === null) return 'none scored';
  const error = margin === null ? ' (too few texts for a margin)' : `\u00a0±\u00a0${margin.toFixed(2)}`;
  return signed(avgSentiment) + error;
}

export function describeMood(figures: Figures): string {
  if (figures.count > 0) return describeAverage(figures);
  return isUnknown(figures) ? 'unknown' : 'no posts';
}

export function describeStorySize({ count, estimatedCount }: Story): string {
  return `${count === estimatedCount ? '' : 'about '}${plural(estimatedCount, 'post')}`;
}

export function describeDifference(measure: Measure, { amount, margin }: Difference): string {
  if (measure === 'volume') return `${signed(amount, whole)}\u00a0±\u00a0${whole(margin)}`;
  return `${signed(amount)}\u00a0±\u00a0${margin.toFixed(2)}`;
}

export function verdictOf(difference: Difference | undefined): string {
  if (!difference) return 'not compared';
  if (!difference.isClear) return 'within the margin';
  return difference.amount > 0 ? 'rose' : 'fell';
}

/** Undefined if it lacks nothing. `which` names it, as in "The period before". */
export function describeGaps(which: string, figures: Figures): string | undefined {
  const { gaps } = figures;
  if (gaps.length === 0) return undefined;
  const state = !isUnknown(figures) ? 'is partial' : gaps.includes('expired') ? 'has expired' : 'is missing';
  return `${which} ${state}: ${gaps.map((reason) => GAP_CAUSES[reason]).join('; ')}.`;
}

export function caveatsOf(figures: Figures, comparison: Comparison | undefined): string[] {
  const ofPeriod =
    describeGaps('The period', figures) ?? (comparison && describeGaps('The later part', comparison.now));
  const ofBefore = comparison && describeGaps('The period before', comparison.before);
  return [ofPeriod, ofBefore].filter((caveat) => caveat !== undefined);
}

// Across, places are percentages and no viewBox scales them, so that labels keep their size on a phone.
import { DAY, HOUR, MINUTE, SECOND } from '../../core/base/time.ts';
import { type Markup, markup } from '../../core/html/markup.ts';
import { SENTIMENTS } from '../../core/ports/scorer.ts';
import type { WireMix } from '../../core/wire/trends.ts';
import type { Measure, Periods, Section, Span, Step } from '../model.ts';
import { lengthOf } from '../periods.ts';
import { clockOf, dayOf, signed, stretch, whole } from '../wording.ts';

const TOP = 24;
const HEIGHT = 110;
const MOST_TICKS = 5;
const TICK_STEPS = [
  ...[1, 5, 15, 30].flatMap((count) => [count * SECOND, count * MINUTE]),
  ...[2 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR],
].sort((a, b) => a - b);
const CLASSES = [...SENTIMENTS, 'unscored'] as const;

interface Frame {
  /** `part` is of a step, from 0 to 1. */
  x(start: number, part: number): string;
  width(part: number): string;
  y(value: number): number;
}

interface Plot {
  measure: Measure;
  /** From the bottom to the top. */
  levels: number[];
  label: string;
  levelBefore: number | null | undefined;
  marks(frame: Frame): Markup[];
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

function countOf(mix: WireMix, name: (typeof CLASSES)[number]): number {
  return name === 'unscored' ? mix.count - mix.scored : mix[name];
}

function timeTicks(period: Span): Array<[time: number, label: string]> {
  const least = lengthOf(period) / MOST_TICKS;
  const step = TICK_STEPS.find((each) => each >= least) ?? Math.ceil(least / DAY) * DAY;
  const label = (time: number): string => {
    if (lengthOf(period) > 300 * DAY) return dayOf(time).replace(/^\d+ /, '');
    return time % DAY === 0 ? dayOf(time, false) : clockOf(time, step < MINUTE);
  };
  const ticks: Array<[number, string]> = [];
  for (let time = Math.ceil(period.from / step) * step; time < period.to; time += step) ticks.push([time, label(time)]);
  return ticks;
}

function chart(
  { steps, moments }: Section,
  { stepMs }: Periods,
  { measure, levels, label, levelBefore, marks }: Plot,
): Markup {
  const [low, high] = [levels[0], levels[levels.length - 1]];
  // A step that the period cuts short is drawn at full width, or an opening peak could be a hairline.
  const axis = { from: steps[0].start, to: steps[steps.length - 1].start + stepMs };
  const x = (time: number): string => percent((time - axis.from) / lengthOf(axis));
  const frame: Frame = {
    x: (start, part) => x(start + part * stepMs),
    width: (part) => percent((part * stepMs) / lengthOf(axis)),
    y: (value) => Math.round(10 * (TOP + (HEIGHT * (high - Math.min(high, Math.max(low, value)))) / (high - low))) / 10,
  };
  const across = (kind: string, value: number): Markup =>
    markup`<line class="${kind}" x2="100%" y1="${frame.y(value)}" y2="${frame.y(value)}"/>`;
  const gaps = steps
    .filter((step) => step.gaps.length > 0)
    .map(
      (step) =>
        markup`<rect class="gap" x="${x(step.start)}" y="${TOP}" width="${frame.width(1)}" height="${HEIGHT}"/>`,
    );
  const compact = new Intl.NumberFormat('en-US', { notation: 'compact' });
  const grid = levels.map(
    (level) => markup`${across(level === 0 ? 'zero' : 'grid', level)}
<text x="-6" y="${frame.y(level) + 4}" text-anchor="end">${measure === 'mood' ? signed(level) : compact.format(level)}</text>`,
  );
  const ticks = timeTicks(axis).map(
    ([
      time,
      text,
    ]) => markup`<line class="zero" x1="${x(time)}" x2="${x(time)}" y1="${TOP + HEIGHT}" y2="${TOP + HEIGHT + 4}"/>
<text x="${x(time)}" y="${TOP + HEIGHT + 17}" text-anchor="middle">${text}</text>`,
  );
  const marked = moments.filter((moment) => moment.measure === measure);
  const isCrowded = marked.length > 1 && marked[1].span.from - marked[0].span.from < lengthOf(axis) / 14;
  const numbers = marked.map((moment, at) => {
    const middle = frame.x(moment.span.from, 0.5);
    return markup`<line class="grid" x1="${middle}" x2="${middle}" y1="12" y2="${TOP + HEIGHT}"/>
<g transform="translate(${isCrowded ? 14 * at - 7 : 0})"><circle class="mark" cx="${middle}" cy="12" r="8"/>
<text x="${middle}" y="16" text-anchor="middle">${moments.indexOf(moment) + 1}</text></g>`;
  });
  return markup`<svg class="chart" height="${TOP + HEIGHT + 22}" role="img" aria-label="${label}">${gaps}${grid}${ticks}${numbers}
${marks(frame)}${typeof levelBefore === 'number' ? across('level', levelBefore) : ''}</svg>`;
}

/** Two such steps reach `most`. */
function roundStep(most: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, most / 2)));
  return (
    power *
    ([1, 1.5, 2, 3, 4, 5, 6, 8].find((factor) => 2 * factor * power >= most && (factor * power) % 1 === 0) ?? 10)
  );
}

function hints(steps: readonly Step[], hasLevel: boolean): string {
  const hasGaps = steps.some(({ gaps }) => gaps.length > 0);
  return `${hasLevel ? ' The dashed line is the average of the period before.' : ''}${hasGaps ? ' Shaded times lack posts.' : ''}`;
}

export function volumeChart(section: Section, periods: Periods): Markup {
  const { steps, comparison, figures } = section;
  const before = periods.isOpen || comparison?.before.gaps.length ? undefined : comparison?.before;
  const levelBefore = before && (before.count * periods.stepMs) / lengthOf(periods.period);
  const peak = Math.max(...steps.map(({ count }) => count));
  const unit = roundStep(Math.max(peak, levelBefore ?? 0));
  const marks = ({ x, y, width }: Frame): Markup[] =>
    steps.map((step) => {
      let below = 0;
      const parts = CLASSES.filter((name) => countOf(step, name) > 0).map((name) => {
        const bottom = y(below);
        below += countOf(step, name);
        return markup`<rect class="${name}" x="${x(step.start, 0.08)}" y="${y(below)}" width="${width(0.84)}" height="${(bottom - y(below)).toFixed(1)}"/>`;
      });
      return step.isCut || step.gaps.length > 0 ? markup`<g class="faint">${parts}</g>` : markup`${parts}`;
    });
  const title = `Posts per ${stretch(periods.stepMs)}`;
  const keys = CLASSES.filter((name) => countOf(figures, name) > 0).map(
    (name) =>
      markup` <span><svg class="key" width="9" height="9" aria-hidden="true"><rect class="${name}" width="9" height="9"/></svg>${name}</span>`,
  );
  const faint = steps.some(({ isCut, gaps, count }) => count > 0 && (isCut || gaps.length > 0))
    ? ' Faint bars are partial.'
    : '';
  const label = `${title}, at most ${whole(peak)}`;
  return markup`<figure><figcaption><strong>${title}</strong>${keys}</figcaption>
${chart(section, periods, { measure: 'volume', levels: [0, unit, 2 * unit], label, levelBefore, marks })}
<p class="soft">${hints(steps, levelBefore !== undefined)}${faint}</p></figure>`;
}

export function moodChart(section: Section, periods: Periods): Markup {
  const points = section.steps.map(({ avgSentiment: value, ...step }) =>
    value === null ? undefined : { ...step, value },
  );
  const known = points.filter((point) => point !== undefined);
  if (known.length === 0) return markup``;
  const levelBefore = periods.isOpen ? null : (section.comparison?.before.avgSentiment ?? null);
  const values = known.map(({ value }) => value);
  const high = [...values, levelBefore ?? 0].every((value) => Math.abs(value) < 0.45) ? 0.5 : 1;
  const marks = ({ x: across, y }: Frame): Markup[] =>
    points.flatMap((point, at) => {
      if (!point) return [];
      const [x, next, { value, margin }] = [across(point.start, 0.5), points[at + 1], point];
      if (margin === null) return markup`<circle class="dot faint" cx="${x}" cy="${y(value)}" r="1.5"/>`;
      const trend =
        next && next.margin !== null
          ? markup`<line class="trend" x1="${x}" y1="${y(value)}" x2="${across(next.start, 0.5)}" y2="${y(next.value)}"/>`
          : '';
      return markup`<line class="band" x1="${x}" x2="${x}" y1="${y(value - margin)}" y2="${y(value + margin)}"/>${trend}<circle class="dot" cx="${x}" cy="${y(value)}" r="2"/>`;
    });
  const label = `Average sentiment over time, between ${signed(Math.min(...values))} and ${signed(Math.max(...values))}`;
  const levels = [-high, -high / 2, 0, high / 2, high];
  const faint = known.some(({ margin }) => margin === null) ? ' Faint dots have too few texts for one.' : '';
  return markup`<figure><figcaption><strong>Average sentiment</strong></figcaption>
${chart(section, periods, { measure: 'mood', levels, label, levelBefore, marks })}
<p class="soft">Grey bars are margins of error.${faint}${hints([], levelBefore !== null)}</p></figure>`;
}

/** Beside figures that say the same, so it is hidden from screen readers, as the next two are. */
export function mixBar(mix: WireMix): Markup {
  let before = 0;
  const parts = SENTIMENTS.map((name) => {
    before += mix[name];
    return markup`<rect class="${name}" x="${percent((before - mix[name]) / mix.scored)}" width="${percent(mix[name] / mix.scored)}" height="10"/>`;
  });
  return markup`<svg class="bar" height="10" aria-hidden="true">${parts}</svg>`;
}

export function shareBar(share: number): Markup {
  return markup`<svg class="bar" height="10" aria-hidden="true"><rect class="unscored" width="100%" height="10"/><rect class="plain" width="${percent(share)}" height="10"/></svg>`;
}

export function sparkline(counts: readonly number[]): Markup {
  const peak = Math.max(1, ...counts);
  const bars = counts.map((count, at) => `M${at} 18h.8v-${((18 * count) / peak + 0.5).toFixed(1)}h-.8z`).join('');
  return markup`<svg class="spark" height="18" viewBox="0 0 ${counts.length} 18" preserveAspectRatio="none" aria-hidden="true"><path class="plain" d="${bars}"/></svg>`;
}

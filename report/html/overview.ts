import { groupBy, sumOf } from '../../core/base/lists.ts';
import { type Markup, markup } from '../../core/html/markup.ts';
import { table } from '../../core/html/table.ts';
import { describeShare } from '../../core/text/describe-unscored.ts';
import type { Comparison, Figures, Measure, Report, Section } from '../model.ts';
import { lengthOf } from '../periods.ts';
import {
  caveatsOf,
  describeCount,
  describeDifference,
  describeMood,
  describeSpan,
  stretch,
  verdictOf,
} from '../wording.ts';
import { mixBar, shareBar } from './charts.ts';
import { name } from './user-text.ts';

/** Says once what is true of several tags, and names them unless it is true of all. */
export function bySentence(sections: readonly Section[], sentencesOf: (section: Section) => string[]): Markup[] {
  const pairs = sections.flatMap((section) => sentencesOf(section).map((sentence) => ({ section, sentence })));
  return [...groupBy(pairs, ({ sentence }) => sentence)].map(([sentence, some]) => {
    if (some.length === sections.length) return markup`${sentence}`;
    return markup`${some.map(({ section }, at) => markup`${at > 0 ? ', ' : ''}${name(section.name)}`)}: ${sentence}`;
  });
}

function totals(sections: readonly Section[]): Markup {
  const rows = sections.map(({ name: title, figures }, at) => {
    const { negative, positive, scored } = figures;
    const shares = `${describeShare(negative, scored)}\u00a0negative, ${describeShare(positive, scored)}\u00a0positive`;
    const mix = scored > 0 ? markup`${mixBar(figures)}<small>${shares}</small>` : '';
    return [markup`<a href="#tag-${at + 1}">${name(title)}</a>`, describeCount(figures), describeMood(figures), mix];
  });
  return table([['Tag', 'Posts', 'Average sentiment, −1\u00a0to\u00a0+1', 'Of scored posts'], ...rows]);
}

function compared(measure: Measure, comparison: Comparison): Markup {
  const { now, before, [measure]: difference } = comparison;
  const describe = measure === 'volume' ? describeCount : describeMood;
  const verdict = verdictOf(difference);
  const arrow = markup`<span aria-hidden="true">${verdict === 'rose' ? '▲' : '▼'}</span>`;
  const word = difference?.isClear ? markup`<strong>${arrow} ${verdict}</strong>` : verdict;
  const amount = difference ? `difference ${describeDifference(measure, difference)}` : '';
  return markup`${word}<small>${describe(now)}, before&nbsp;${describe(before)}</small><small>${amount}</small>`;
}

function comparisons({ periods, sections }: Report): Markup {
  if (!periods) return markup``;
  if (!periods.compared) return markup`<p class="soft">The posts span too short a time to compare two periods.</p>`;
  const { now, before } = periods.compared;
  const length = stretch(lengthOf(now));
  const heading = periods.isOpen ? `The last ${length} against the ${length} before` : 'Against the period before';
  const rows = sections.flatMap(({ name: title, comparison }) =>
    comparison ? [[name(title), compared('volume', comparison), compared('mood', comparison)]] : [],
  );
  return markup`<h3>${heading}</h3><p class="soft">${describeSpan(now)}, against ${describeSpan(before)}.
A difference within its margin of error (±) may be chance.</p>${table([['Tag', 'Posts', 'Average sentiment'], ...rows])}`;
}

/** Undefined if a gap in one tag would pass for a gain of the others. */
function sharesOf(
  sections: readonly Section[],
  figuresOf: (section: Section) => Figures | undefined,
): string[] | undefined {
  const all = sections.map(figuresOf);
  const counts = all.map((figures) => figures?.count ?? 0);
  const sum = sumOf(counts, (count) => count);
  const reasons = all.flatMap((figures) => figures?.gaps ?? []);
  const haveSameGaps = new Set(sections.map(({ gaps }) => JSON.stringify(gaps))).size === 1;
  const isFair = reasons.length === 0 || (haveSameGaps && !reasons.includes('backfill'));
  return sum > 0 && isFair ? counts.map((count) => describeShare(count, sum)) : undefined;
}

function shareOfVoice({ sections: all, periods }: Report): Markup {
  const sections = all.filter(({ tag }) => tag);
  if (sections.length < 2) return markup``;
  const shares = sharesOf(sections, ({ figures }) => figures);
  const sum = sumOf(sections, ({ figures }) => figures.count);
  if (!shares) {
    const cause = sum > 0 ? 'Some tags lack posts, so their shares are unknown.' : 'There are no posts to share out.';
    return markup`<h3>Share of voice</h3><p class="soft">${cause}</p>`;
  }
  const [now, before] = (['now', 'before'] as const).map((part) =>
    sharesOf(sections, ({ comparison }) => comparison?.[part]),
  );
  const rows = sections.map(({ name: title, figures, comparison }, at) => {
    const earlier = before ? `${before[at]}${comparison?.before.gaps.length ? ' (partial)' : ''}` : 'unknown';
    const parts = periods?.isOpen ? `${now?.[at] ?? 'unknown'} lately, ${earlier} before` : `${earlier} before`;
    const detail = comparison && (before || now) ? markup`<small>${parts}</small>` : '';
    return [name(title), shareBar(figures.count / sum), markup`${shares[at]}${detail}`];
  });
  return markup`<h3>Share of voice</h3>${table([['Tag', 'Of all the tags’ posts', 'Share'], ...rows])}`;
}

export function overview(report: Report): Markup {
  const caveats = bySentence(report.sections, ({ figures, comparison }) => caveatsOf(figures, comparison));
  return markup`<h2>Overview</h2>${caveats.map((caveat) => markup`<p class="notice">${caveat}</p>`)}
${totals(report.sections)}${comparisons(report)}${shareOfVoice(report)}`;
}

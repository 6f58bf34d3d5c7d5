import { DAY } from '../../core/base/time.ts';
import { type Markup, markup } from '../../core/html/markup.ts';
import { describeShare } from '../../core/text/describe-unscored.ts';
import { MIN_TEXTS } from '../margins.ts';
import type { Gap, Report, Section } from '../model.ts';
import { lagOf } from '../moments.ts';
import { SAMPLE_POSTS, SHIFT_SAMPLE_POSTS } from '../section-builder.ts';
import { describeSpan, GAP_CAUSES, minuteOf, plural, whole } from '../wording.ts';
import { bySentence } from './overview.ts';
import { plain } from './user-text.ts';

const GAPS_LISTED = 8;

function describeGap({ from, to, reason }: Gap): string {
  if (reason === 'notBegun') return `There are no posts before ${minuteOf(to)}.`;
  if (reason === 'ended') return `There are no posts after ${minuteOf(from)}.`;
  const [hasStart, hasEnd] = [Number.isFinite(from), Number.isFinite(to)];
  if (hasStart && hasEnd) return `${describeSpan({ from, to })}: ${GAP_CAUSES[reason]}.`;
  const when = hasEnd ? `Before ${minuteOf(to)}` : hasStart ? `After ${minuteOf(from)}` : 'Throughout';
  return `${when}: ${GAP_CAUSES[reason]}.`;
}

function gapsOf({ gaps }: Section): string[] {
  const all = [...new Set(gaps.map(describeGap))];
  const more = all.length - GAPS_LISTED;
  return more > 0 ? [...all.slice(0, GAPS_LISTED), `${plural(more, 'more gap')}.`] : all;
}

function unscoredOf({ figures: { count, scored } }: Section): string[] {
  if (count === 0) return [];
  return [count === scored ? 'None.' : `${describeShare(count - scored, count)} (${plural(count - scored, 'post')}).`];
}

function samplingOf({ sampled, figures, comparison, changes, moments }: Section): string[] {
  const isShiftSampled = [...changes, ...moments].some(
    ({ now, before }) => Math.max(now.count, before.count) > SHIFT_SAMPLE_POSTS,
  );
  return [
    sampled < figures.count &&
      `Margins, stories and top posts come from an even sample of ${whole(sampled)} of the ${whole(figures.count)} posts.`,
    (comparison?.before.count ?? 0) > SAMPLE_POSTS && 'The margins of the period before come from an even sample.',
    isShiftSampled &&
      `The stories of a rise or fall come from up to about ${whole(SHIFT_SAMPLE_POSTS)} posts of each period.`,
  ].filter((sentence) => sentence !== false);
}

export function method({ sections, periods }: Report): Markup {
  const each = (sentencesOf: (section: Section) => string[], otherwise: string): Markup[] => {
    const sentences = bySentence(sections, sentencesOf).map((sentence) => markup` ${sentence}`);
    return sentences.length > 0 ? sentences : [markup` ${otherwise}`];
  };
  const models = [...new Set(sections.flatMap((section) => section.models))].sort().map(plain);
  const scope = each(
    ({ tag }) => [
      tag?.isToward
        ? 'Scores are toward the words that the tag matched, where the model can tell, and else of the whole post.'
        : 'Scores are of the whole post.',
      ...(tag?.ignoresAccents ? ['Accents are ignored in matching.'] : []),
    ],
    '',
  );
  const lag =
    periods && lagOf(periods) === DAY && periods.stepMs < DAY ? 'the same hours a day earlier' : 'the bar before it';
  const items: Array<[string, Markup | Markup[] | string | undefined]> = [
    [
      'Model',
      markup` ${models.length > 0 ? `Scored from −1 to +1 by the model ${models.map((model) => `“${model}”`).join(' or ')}.` : 'No post was scored.'}${scope}`,
    ],
    [
      'Unscored',
      markup`${each(unscoredOf, 'None.')} A post in a language that the model does not cover, or with nothing to score, is counted but is in no average.`,
    ],
    ['Gaps', each(gapsOf, 'None is known.')],
    [
      'Sampling',
      markup` Counts and averages of tags are of all their posts.${each(samplingOf, 'Nothing was sampled.')}`,
    ],
    [
      'Margins',
      ` ± is a 95% margin of error. Reposts and near copies count in full in the figures, but as one piece of evidence in the margins, so much copying widens them. An average needs ${MIN_TEXTS} different texts to have one. Margins cover chance, not the model’s mistakes or who chose to post.`,
    ],
    [
      'Rises and falls',
      periods &&
        ` Only a difference beyond its margin is called one, and counts are not compared across a gap. A numbered one sets one bar of the chart against ${lag}; it is picked from many, so its margin is 99.9%. A story’s part of a change is an estimate, and others may pull the other way.`,
    ],
    [
      'Share of voice',
      sections.filter(({ tag }) => tag).length > 1
        ? ' A post counts for each tag that it matches. Shares have no margin, so a small move may be chance.'
        : undefined,
    ],
  ];
  const list = items.flatMap(([title, text]) => (text ? markup`<li><strong>${title}.</strong>${text}</li>` : []));
  return markup`<h2>Method</h2><ul class="method">${list}</ul>`;
}

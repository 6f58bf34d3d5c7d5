import { createHash } from 'node:crypto';
import { markup } from '../../core/html/markup.ts';
import { htmlPage } from '../../core/html/page.ts';
import type { Report } from '../model.ts';
import { describeSpan, minuteOf } from '../wording.ts';
import { method } from './method.ts';
import { overview } from './overview.ts';
import { subjectSection } from './section.ts';
import { STYLE } from './style.ts';
import { plain } from './user-text.ts';

const STYLE_HASH = createHash('sha256').update(STYLE.source).digest('base64');
/** Allows the one style sheet, and nothing else. */
export const REPORT_POLICY = `default-src 'none'; style-src 'sha256-${STYLE_HASH}'; base-uri 'none'; form-action 'none'`;

export function renderReport(report: Report): string {
  const { source, periods, sections, notes, madeAt } = report;
  const hasPosts = sections.some(({ figures }) => figures.count > 0);
  const untimed = hasPosts
    ? 'These posts have no times, so there is no timeline and no comparison.'
    : 'There are no posts.';
  const body = markup`<p>${periods ? `${describeSpan(periods.period)}. All times are UTC.` : untimed}</p>
${notes.map((note) => markup`<p class="notice">${plain(note)}</p>`)}${overview(report)}
${sections.map((section, index) => subjectSection(section, index, periods))}${method(report)}
<p class="soft">Made by Tagpulse on ${minuteOf(madeAt)} UTC.</p>`;
  return htmlPage({ title: `Sentiment report: ${plain(source)}`, style: STYLE, policy: REPORT_POLICY, body });
}

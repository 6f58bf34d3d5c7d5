import { gapsAround, mergeGaps, silences } from './gaps.ts';
import type { RunJob } from './jobs.ts';
import type { Gap, Periods, Report, Section, Span } from './model.ts';
import { choosePeriods, roundOut, stepsOf } from './periods.ts';
import { SectionBuilder } from './section-builder.ts';
import type { ReportSource } from './source.ts';

async function inferGaps(source: ReportSource, extent: Span, { period, compared, stepMs }: Periods): Promise<Gap[]> {
  const from = Math.max(extent.from, Math.min(period.from, compared?.before.from ?? Infinity));
  const span = { from, to: Math.min(extent.to, period.to) };
  if (span.from >= span.to) return gapsAround(extent);
  const counts = new Map((await source.activity(span, stepMs)).map(({ start, count }) => [start, count]));
  const steps = stepsOf(span, stepMs).filter(({ from, to }) => to - from === stepMs);
  return [...gapsAround(extent), ...silences(steps.map((step) => ({ ...step, count: counts.get(step.start) ?? 0 })))];
}

export async function buildReport(source: ReportSource, asked: Partial<Span>, run: RunJob): Promise<Report> {
  const { name, extent, notes } = source;
  const periods = extent && choosePeriods(asked, extent);
  const inferred = extent && periods ? await inferGaps(source, roundOut(extent), periods) : [];
  const chosen = !periods ? {} : periods.isOpen ? { to: asked.to } : periods.period;
  const sections: Section[] = [];
  for (const { open, ...subject } of source.subjects) {
    const posts = await open();
    const builder = new SectionBuilder(subject, posts, mergeGaps(posts.gaps, inferred), run);
    sections.push(await builder.build(chosen, periods));
  }
  return { source: name, madeAt: Date.now(), periods, sections, notes };
}

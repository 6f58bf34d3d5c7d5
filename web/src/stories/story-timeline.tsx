import type { JSX } from 'preact';
import { toIso } from '../../../core/base/time.ts';
import type { StoryList } from '../../../core/wire/stories.ts';
import { formatMoment } from '../format.ts';

const HEIGHT = 22;
/** So that a single post shows beside a peak. */
const LEAST_HEIGHT = 1.5;

interface StoryTimelineProps {
  counts: number[];
  steps: NonNullable<StoryList['timeline']>;
}

/** The stories of a list share their steps, but each is drawn to its own peak. */
export function StoryTimeline({ counts, steps }: StoryTimelineProps): JSX.Element | null {
  const most = Math.max(...counts);
  if (counts.length < 2 || most === 0) return null;
  const peak = toIso(Date.parse(steps.start) + counts.indexOf(most) * steps.stepMs);
  const bars = counts.map((count, at) =>
    count > 0 ? `M${at + 0.1} ${HEIGHT}v${-Math.max(LEAST_HEIGHT, (HEIGHT * count) / most)}h.8V${HEIGHT}z` : '',
  );
  return (
    <svg class="story-timeline" role="img" viewBox={`0 0 ${counts.length} ${HEIGHT}`} preserveAspectRatio="none">
      <title>{`Its posts over time, the most from ${formatMoment(peak)}`}</title>
      <path d={bars.join('')} />
    </svg>
  );
}

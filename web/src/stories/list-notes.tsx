import type { JSX } from 'preact';
import type { StoryList } from '../../../core/wire/stories.ts';
import { formatCount, plural } from '../format.ts';
import { isSampled } from './listing.ts';

export function SampledNote({ posts, sampled }: Pick<StoryList, 'posts' | 'sampled'>): JSX.Element | null {
  if (!isSampled({ posts, sampled })) return null;
  return (
    <p class="incomplete muted small" role="note">
      <span class="badge badge-notice">Sampled</span> From an even sample of {formatCount(sampled)} of the{' '}
      {plural(posts, 'post')}.
    </p>
  );
}

export function describeUnassigned(list: StoryList): string {
  const read = `${formatCount(list.sampled)} ${isSampled(list) ? 'sampled ' : ''}posts`;
  if (list.unassigned === 0) return `All ${read} fit a story.`;
  return `${formatCount(list.unassigned)} of ${read} ${list.unassigned === 1 ? 'fits' : 'fit'} no story.`;
}

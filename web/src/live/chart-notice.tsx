import { ChartLine } from 'lucide-preact';
import type { JSX } from 'preact';
import { Empty, Problem } from '../components/panel.tsx';
import { showPreset } from '../shell/range-actions.ts';
import { ALL_POSTS, showsAllPosts } from '../state/all-posts.ts';
import type { Board } from '../state/board.ts';
import { canEdit, tags } from '../state/catalog.ts';
import { rangeChoice, stream } from '../state/timeframe.ts';
import { attempt } from '../state/toasts.ts';
import { addTag } from './tag-actions.ts';

function TrackEverything(): JSX.Element | null {
  if (!canEdit.value || tags.value.some(({ query }) => query === '*')) return null;
  return (
    <button type="button" class="button" onClick={() => attempt(() => addTag({ query: '*', name: 'Every post' }))}>
      Track every post
    </button>
  );
}

/** Says why the charts are empty, and offers a way on. */
export function ChartNotice({ shown }: { shown: Board }): JSX.Element | null {
  if (shown.error) return <Problem>{shown.error} Trying again…</Problem>;
  if (shown.charted.some(({ summary }) => summary.count > 0)) return null;
  if (shown.loading) return <Empty>Loading…</Empty>;
  const lacks = shown.charted.find(({ tag }) => tag === ALL_POSTS)?.unknown.map(({ reason }) => reason) ?? [];
  if (lacks.includes('unarchived'))
    return <Empty title="The posts are on their way to the archive">They are shown once they are there.</Empty>;
  if (lacks.includes('unmatched')) {
    return (
      <Empty icon={ChartLine} title="The archive keeps only posts that match a tag">
        A tag that you add counts the posts that come after it.
        <TrackEverything />
      </Empty>
    );
  }
  if (shown.charted.some(({ unknown }) => unknown.length > 0)) {
    return <Empty title="This time was not counted in full">There may have been matching posts.</Empty>;
  }
  if (!stream.value?.posts) return <Empty title="Waiting for the first posts" />;
  if (rangeChoice.value === 'all') {
    return (
      <Empty title="No post here matches these tags">
        Add a tag for what this stream is about, and its past is filled in.
      </Empty>
    );
  }
  return (
    <Empty title={showsAllPosts.value ? 'No posts in this range' : 'No matching posts in this range'}>
      <button type="button" class="button" onClick={() => showPreset('all')}>
        Show the whole stream
      </button>
    </Empty>
  );
}

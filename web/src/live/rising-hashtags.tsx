import { Check, Plus } from 'lucide-preact';
import type { JSX } from 'preact';
import { SECOND } from '../../../core/base/time.ts';
import type { HashtagTrends } from '../../../core/wire/trends.ts';
import { IconButton } from '../components/controls.tsx';
import { Empty, Loaded, Panel } from '../components/panel.tsx';
import { Score } from '../components/sentiment.tsx';
import { formatCompact, plural } from '../format.ts';
import { openPosts } from '../posts/drill-down.ts';
import { canEdit, tags } from '../state/catalog.ts';
import { isUntimed, rangeParams, useRanged } from '../state/timeframe.ts';
import { attempt } from '../state/toasts.ts';
import { addTag } from './tag-actions.ts';

const ROWS = 7;

type Hashtag = HashtagTrends['top'][number] & { growth?: number | null };

function TrackButton({ hashtag }: { hashtag: string }): JSX.Element | null {
  const query = `#${hashtag}`;
  if (!canEdit.value) return null;
  if (tags.value.some((tag) => tag.query.toLowerCase() === query)) {
    return <IconButton icon={Check} label={`${query} is tracked`} disabled onClick={() => {}} />;
  }
  return <IconButton icon={Plus} label={`Track ${query}`} onClick={() => attempt(() => addTag({ query }))} />;
}

function HashtagRow({ row: { hashtag, count, growth, avgSentiment } }: { row: Hashtag }): JSX.Element {
  return (
    <li>
      <button type="button" class="row-link" onClick={() => openPosts({ ...rangeParams(), hashtag })}>
        <bdi class="truncate">#{hashtag}</bdi>
        <small class="muted">{plural(count, 'post')}</small>
      </button>
      {growth !== undefined && (
        <span class="badge badge-accent" title="Against its own earlier rate">
          {growth === null ? 'New' : `${formatCompact(Number(growth.toFixed(1)))}×`}
        </span>
      )}
      <Score value={avgSentiment} />
      <TrackButton hashtag={hashtag} />
    </li>
  );
}

function HashtagLists({ trends: { rising, top } }: { trends: HashtagTrends }): JSX.Element {
  if (rising.length + top.length === 0) return <Empty>No hashtags in this range yet.</Empty>;
  const isRising = (row: Hashtag): boolean => rising.some(({ hashtag }) => hashtag === row.hashtag);
  const steady = top.filter((row) => !isRising(row)).slice(0, ROWS - rising.length);
  const list = (rows: Hashtag[]): JSX.Element => (
    <ul class="hashtags">
      {rows.map((row) => (
        <HashtagRow key={row.hashtag} row={row} />
      ))}
    </ul>
  );
  if (isUntimed.value) return list(top);
  return (
    <>
      {rising.length > 0 ? list(rising) : <p class="muted small">None is above its earlier rate right now.</p>}
      {steady.length > 0 && <h3 class="divided">Most used</h3>}
      {steady.length > 0 && list(steady)}
    </>
  );
}

/** Rows that moved under the pointer would make a click track the wrong hashtag. */
const isAtRest = (): boolean => !document.querySelector('.hashtags .icon-button:enabled:hover');

export function RisingHashtags(): JSX.Element {
  const trends = useRanged<HashtagTrends>(
    '/trends/hashtags',
    { limit: ROWS },
    { on: ['replayed'], every: 4 * SECOND, when: isAtRest },
  );
  return (
    <Panel title={isUntimed.value ? 'Top hashtags' : 'Rising hashtags'}>
      <Loaded resource={trends}>{(found) => <HashtagLists trends={found} />}</Loaded>
    </Panel>
  );
}

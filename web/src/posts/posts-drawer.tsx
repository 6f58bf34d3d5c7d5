import { ZoomIn } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { SECOND } from '../../../core/base/time.ts';
import type { PostsPage } from '../../../core/wire/history.ts';
import type { TellingWords } from '../../../core/wire/trends.ts';
import { get, lacksOf, type Params, streamPath } from '../api/client.ts';
import { type Options, Segmented, Select } from '../components/controls.tsx';
import { Dialog } from '../components/dialog.tsx';
import { ExportLinks } from '../components/links.tsx';
import { Empty, Loaded, Problem } from '../components/panel.tsx';
import { SENTIMENT_FILTERS } from '../components/sentiment.tsx';
import { TagSelect } from '../components/tag-select.tsx';
import { useAbortSignal } from '../components/use-abort.ts';
import { useAction } from '../components/use-action.ts';
import { formatSpan, formatTime, plural } from '../format.ts';
import { allTags, streamName } from '../state/catalog.ts';
import { archiveStartAfter, coverage } from '../state/coverage.ts';
import { type Resource, useGet } from '../state/resource.ts';
import { mayHaveGrownSince } from '../state/timeframe.ts';
import { navigate } from '../state/view.ts';
import { ArchiveLimits } from '../storage/archive-limits.tsx';
import { scaleSpan } from '../timeline/range.ts';
import { CorrectButton } from './correction-dialog.tsx';
import { type DrillDown, openPosts } from './drill-down.ts';
import { PostList } from './post-list.tsx';
import { TellingWordLists } from './telling-words.tsx';

const MOST_POSTS = 1000;
const ORDERS = [
  ['time desc', 'Newest'],
  ['time asc', 'Oldest'],
  ['score asc', 'Most negative'],
  ['score desc', 'Most positive'],
  ['reach desc', 'Widest reach'],
] as const satisfies Options<string>;

interface PostPagesProps {
  path: string;
  params: Params;
}

function PostPages({ path, params, first }: PostPagesProps & { first: PostsPage }): JSX.Element {
  const [later, setLater] = useState<PostsPage[]>([]);
  const pages = [first, ...later];
  const posts = pages.flatMap((each) => each.posts);
  const cursor = pages[pages.length - 1].next;
  const closed = useAbortSignal();
  const more = useAction(async () => {
    setLater([...later, await get<PostsPage>(path, { ...params, cursor: cursor ?? undefined }, closed)]);
  });
  return (
    <>
      <div class="row row-between">
        <h3>{plural(first.total, 'post')}</h3>
        <ExportLinks what="posts" params={{ ...params, sort: undefined, order: undefined }} />
      </div>
      <PostList posts={posts} tag={allTags.value.find(({ id }) => id === params.tag)} />
      <Problem>{more.error}</Problem>
      {cursor && posts.length >= MOST_POSTS && <Empty>Export the posts to see the rest.</Empty>}
      {cursor && posts.length < MOST_POSTS && (
        <button type="button" class="button" disabled={more.busy} onClick={more.submit}>
          Show more posts
        </button>
      )}
    </>
  );
}

/** If the whole range lies before the archive's start: that start. */
function expiryOf({ to = Infinity }: DrillDown): number | undefined {
  return archiveStartAfter(to - 1);
}

/** The newest posts reach the archive a few seconds after the chart, so an empty answer may be asked for again. */
function mayStillCome({ data, loadedAt = 0 }: Resource<unknown>, drill: DrillDown): boolean {
  const lacks = lacksOf(data.peek());
  if (lacks.length > 0) return lacks.includes('unarchived');
  return expiryOf(drill) === undefined && mayHaveGrownSince(loadedAt);
}

function Posts({ path, params, drill }: PostPagesProps & { drill: DrillDown }): JSX.Element {
  const first: Resource<PostsPage> = useGet(path, params, {
    every: 2 * SECOND,
    when: () => first.data.peek()?.total === 0 && mayStillCome(first, drill),
  });
  const archiveStart = expiryOf(drill);
  if (first.data.value?.total === 0 && archiveStart !== undefined) {
    return (
      <Empty title="These posts have left the archive">
        It reaches back to {formatTime(archiveStart)}. What was counted before that stays in the charts.
      </Empty>
    );
  }
  return (
    <>
      <ArchiveLimits from={drill.from} />
      <Loaded resource={first}>
        {(page) =>
          page.total === 0 ? (
            <Empty title="No posts here">
              {mayStillCome(first, drill) && 'New posts take a few seconds to be listed.'}
            </Empty>
          ) : (
            // Later pages follow from one first page, so a reload starts them afresh.
            <PostPages key={first.loadedAt} path={path} params={params} first={page} />
          )
        }
      </Loaded>
    </>
  );
}

function titleOf({ hashtag, author, topic, lang }: DrillDown): string {
  if (hashtag) return `Posts with #${hashtag}`;
  if (author) return `Posts by ${author}`;
  if (topic) return `Posts on ${topic}`;
  return lang ? `Posts in the language “${lang}”` : 'Posts';
}

export function PostsDrawer({ drill }: { drill: DrillDown }): JSX.Element {
  const { note, sentiment, ...filter } = drill;
  const { from, to } = filter;
  const span = from !== undefined && to !== undefined ? { from, to } : undefined;
  const [ordering, setOrdering] = useState<(typeof ORDERS)[number][0]>('time desc');
  const [sort, order] = ordering.split(' ');
  const path = streamPath(streamName.value ?? '');
  const words: Resource<TellingWords> = useGet(`${path}/trends/words`, filter, {
    every: 2 * SECOND,
    when: () => words.data.peek()?.posts === 0 && mayStillCome(words, drill),
  });
  const params = { ...filter, sentiment, sort, order };
  const close = (): void => openPosts(undefined);

  useEffect(() => void coverage.value?.reload(), []);

  function zoom(): void {
    navigate({ page: 'live', range: span && scaleSpan(span, 1), step: undefined });
    close();
  }

  return (
    <Dialog
      layout="drawer"
      title={titleOf(drill)}
      subtitle={span ? formatSpan(span.from, span.to) : 'All time'}
      onClose={close}
    >
      <div class="dialog-body">
        {note && <p class="callout">{note}</p>}
        <div class="row">
          <TagSelect value={drill.tag} onChange={(tag) => openPosts({ ...drill, tag })} />
          {span && (
            <button type="button" class="button" onClick={zoom}>
              <ZoomIn size={14} /> Zoom in
            </button>
          )}
          <CorrectButton />
        </div>
        {(expiryOf(drill) === undefined || Boolean(words.data.value?.posts)) && (
          <>
            <h3>Telling words</h3>
            <Loaded resource={words}>{(found) => <TellingWordLists words={found} />}</Loaded>
          </>
        )}
        <div class="row row-between divided">
          <Segmented
            label="Sentiment"
            value={sentiment ?? ''}
            options={SENTIMENT_FILTERS}
            onChange={(label) => openPosts({ ...drill, sentiment: label || undefined })}
          />
          <Select inline label="Sort" value={ordering} options={ORDERS} onChange={setOrdering} />
        </div>
        <Posts key={JSON.stringify(params)} path={`${path}/posts`} params={params} drill={drill} />
      </div>
    </Dialog>
  );
}

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { SECOND } from '../../../core/base/time.ts';
import type { PostsPage } from '../../../core/wire/history.ts';
import { get, type Params, withParams } from '../api/client.ts';
import { ExportLinks } from '../components/links.tsx';
import { Empty, Loaded, Problem } from '../components/panel.tsx';
import { useAbortSignal } from '../components/use-abort.ts';
import { useAction } from '../components/use-action.ts';
import { formatTime, plural } from '../format.ts';
import { allTags } from '../state/catalog.ts';
import { type Resource, useResource } from '../state/resource.ts';
import { ArchiveLimits } from '../storage/archive-limits.tsx';
import { SampledNote } from '../stories/list-notes.tsx';
import { type DrillDown, expiryOf, filterOf, mayStillCome } from './drill-down.ts';
import { PostList } from './post-list.tsx';

const MOST_POSTS = 1000;

interface PostsProps {
  path: string;
  params: Params;
  drill: DrillDown;
}

/** A folded list's `total` counts its rows, and `withCopies` the posts that they stand for. */
type FirstPage = PostsPage & { withCopies: number };

async function loadFirst(path: string, params: Params, signal: AbortSignal): Promise<FirstPage> {
  const page = await get<PostsPage>(path, params, signal);
  let withCopies = page.total;
  if (params.collapse && page.next === null && !page.sample)
    withCopies = page.posts.reduce((sum, { copies = 1 }) => sum + copies, 0);
  else if (params.collapse)
    withCopies = (await get<PostsPage>(path, { ...params, collapse: false, limit: 1 }, signal)).total;
  // What an answer lacks is kept by its identity.
  return Object.assign(page, { withCopies });
}

function PostPages({ path, params, drill, first }: PostsProps & { first: FirstPage }): JSX.Element {
  const [later, setLater] = useState<PostsPage[]>([]);
  const pages = [first, ...later];
  const posts = pages.flatMap((each) => each.posts);
  const cursor = pages[pages.length - 1].next;
  const closed = useAbortSignal();
  const more = useAction(async () => {
    setLater([...later, await get<PostsPage>(path, { ...params, cursor: cursor ?? undefined }, closed)]);
  });
  const { total, withCopies, sample } = first;
  return (
    <>
      <div class="row row-between">
        <div class="row">
          <h3>{plural(withCopies, 'post')}</h3>
          {total < withCopies && !sample && <span class="muted small">{plural(total, 'distinct text')}</span>}
        </div>
        {!drill.story && <ExportLinks what="posts" params={filterOf(drill)} />}
      </div>
      {sample && <SampledNote {...sample} />}
      <PostList posts={posts} tag={allTags.value.find(({ id }) => id === drill.tag)} isSample={Boolean(sample)} />
      <Problem>{more.error}</Problem>
      {cursor && posts.length >= MOST_POSTS && (
        <Empty>
          {drill.story ? 'Track the story as a tag to export the rest.' : 'Export the posts to see the rest.'}
        </Empty>
      )}
      {cursor && posts.length < MOST_POSTS && (
        <button type="button" class="button" disabled={more.busy} onClick={more.submit}>
          Show more posts
        </button>
      )}
    </>
  );
}

export function Posts({ path, params, drill }: PostsProps): JSX.Element {
  const isAwaited = (): boolean => mayStillCome(first.data.peek(), first.loadedAt, drill);
  const first: Resource<FirstPage> = useResource(
    withParams(path, params),
    (signal) => loadFirst(path, params, signal),
    {
      every: 2 * SECOND,
      when: () => first.data.peek()?.total === 0 && isAwaited(),
    },
  );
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
            <Empty title="No posts here">{isAwaited() && 'New posts take a few seconds to be listed.'}</Empty>
          ) : (
            // Later pages follow from one first page, so a reload starts them afresh.
            <PostPages key={first.loadedAt} path={path} params={params} drill={drill} first={page} />
          )
        }
      </Loaded>
    </>
  );
}

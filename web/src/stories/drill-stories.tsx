import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { SECOND } from '../../../core/base/time.ts';
import type { StoryList, WireStory } from '../../../core/wire/stories.ts';
import { get, type Params, withParams } from '../api/client.ts';
import { type Options, Segmented } from '../components/controls.tsx';
import { Incomplete } from '../components/incomplete.tsx';
import { Loaded } from '../components/panel.tsx';
import { type DrillDown, filterOf, mayStillCome, openPosts } from '../posts/drill-down.ts';
import { archiveStartAfter } from '../state/coverage.ts';
import { type Resource, useResource } from '../state/resource.ts';
import { isMoving, isUntimed, stream } from '../state/timeframe.ts';
import { presentOf } from '../timeline/range.ts';
import { ChangeBadge } from './badges.tsx';
import { describeChange, directionOf, storiesBehindChange } from './change.ts';
import { describeUnassigned, SampledNote } from './list-notes.tsx';
import type { Listing, Measure } from './listing.ts';
import { StoryItem } from './story-item.tsx';

const SHOWN_AT_FIRST = 3;
const MOST_STORIES = 10;
const RANKINGS: Options<Measure | 'size'> = [
  ['volume', 'Volume change'],
  ['mood', 'Mood change'],
  ['size', 'Largest'],
];

/** The start of the period before, as far back as the stream and its archive go. Undefined if there is none. */
function baselineOf({ from, to, baselineFrom }: DrillDown): number | undefined {
  if (from === undefined || to === undefined || isUntimed.value) return undefined;
  const wanted = baselineFrom ?? from - (to - from);
  const start = Math.max(archiveStartAfter(wanted) ?? wanted, Date.parse(stream.value?.firstTime ?? ''));
  return start < from ? start : undefined;
}

function isStillFilling({ to = 0 }: DrillDown): boolean {
  const source = stream.peek();
  return source !== undefined && isMoving.peek() && to > presentOf(source);
}

interface Found extends Listing {
  stories: WireStory[];
  /** The ranking by change, if one was asked for. Where it explains nothing, the list is by size. */
  compared?: StoryList;
}

async function load(path: string, filter: Params, ranking: Params | undefined, signal: AbortSignal): Promise<Found> {
  const ask = (params: Params): Promise<StoryList> => get(path, { ...params, limit: MOST_STORIES }, signal);
  const params = { ...filter, ...ranking };
  const compared = ranking && (await ask(params));
  const stories = compared ? storiesBehindChange(compared) : [];
  if (compared && stories.length > 0) return { list: compared, params, stories, compared };
  const list = await ask(filter);
  return { list, params: filter, stories: list.stories, compared };
}

function FoundStories({ found, drill }: { found: Found; drill: DrillDown }): JSX.Element {
  const { list, params, stories } = found;
  const [showsAll, setShowsAll] = useState(false);
  const open = (story: WireStory): void => openPosts({ ...drill, seeking: undefined, story: { story, list, params } });
  useEffect(() => {
    const sought = stories.find(({ id }) => id === drill.seeking);
    if (sought) open(sought);
  }, [found]);
  if (stories.length === 0) return <p class="muted small">No story stands out. A longer range gives more to go on.</p>;
  return (
    <>
      <ul class="stories">
        {stories.slice(0, showsAll ? undefined : SHOWN_AT_FIRST).map((story) => (
          <li key={story.id}>
            <StoryItem
              story={story}
              list={list}
              badge={story.change && <ChangeBadge share={story.change.share} of={directionOf(list)} />}
              onOpen={() => open(story)}
            />
          </li>
        ))}
      </ul>
      <SampledNote {...list} />
      <p class="muted small">
        {describeUnassigned(list)}{' '}
        {!showsAll && stories.length > SHOWN_AT_FIRST && (
          <button type="button" class="link" onClick={() => setShowsAll(true)}>
            Show more stories
          </button>
        )}
      </p>
    </>
  );
}

/** Leads the drill-down: the stories behind its change, or else its largest. */
export function DrillStories({ path, drill }: { path: string; drill: DrillDown }): JSX.Element {
  const filter = { ...filterOf(drill), sentiment: undefined };
  const baselineFrom = baselineOf(drill);
  const rank = baselineFrom === undefined ? undefined : drill.rank;
  const ranking = rank && { rank, baselineFrom };
  const resource: Resource<Found> = useResource(
    withParams(path, { ...filter, ...ranking }),
    (signal) => load(path, filter, ranking, signal),
    {
      every: 2 * SECOND,
      when: () => {
        const list = resource.data.peek()?.list;
        return list?.posts === 0 && mayStillCome(list, resource.loadedAt, drill);
      },
    },
  );
  const [wasFilling] = useState(() => isStillFilling(drill));
  return (
    <section class="drill-stories" aria-label="Stories of these posts">
      <div class="row row-between">
        <h3>Stories</h3>
        {baselineFrom !== undefined && (
          <Segmented
            label="Rank stories by"
            value={rank ?? 'size'}
            options={RANKINGS}
            onChange={(next) => openPosts({ ...drill, rank: next === 'size' ? undefined : next })}
          />
        )}
      </div>
      <Loaded resource={resource}>
        {(found) => (
          <>
            <Incomplete answer={found.compared ?? found.list} reload={() => resource.reload()} />
            {found.compared && (
              <p class="small">
                {describeChange(found.compared, (drill.from ?? 0) - (baselineFrom ?? 0))}
                {rank === 'volume' && wasFilling && ' This period was still filling.'}
              </p>
            )}
            <FoundStories found={found} drill={drill} />
          </>
        )}
      </Loaded>
    </section>
  );
}

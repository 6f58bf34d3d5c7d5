import type { ComponentChildren, JSX, RefObject } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { SECOND, toIso } from '../../../core/base/time.ts';
import type { StoryList, WireStory } from '../../../core/wire/stories.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import { lacksOf } from '../api/client.ts';
import { Incomplete } from '../components/incomplete.tsx';
import { Empty, Loaded, Panel } from '../components/panel.tsx';
import { Stale } from '../components/stale.tsx';
import { TagSelect } from '../components/tag-select.tsx';
import { exploredTag } from '../explore/use-summary.ts';
import { formatCount, formatMoment } from '../format.ts';
import { openPosts } from '../posts/drill-down.ts';
import { chosenTags, tags } from '../state/catalog.ts';
import type { Resource } from '../state/resource.ts';
import { isMoving, isUntimed, rangeOf, useRanged } from '../state/timeframe.ts';
import { view } from '../state/view.ts';
import { describeUnassigned, SampledNote } from './list-notes.tsx';
import { StoryItem } from './story-item.tsx';
import { StoryStrip } from './story-strip.tsx';
import { isInUse, useHeld } from './use-held.ts';

const SHOWN_AT_FIRST = 6;
const SHOWN_MORE = 12;
const MOST_STORIES = SHOWN_AT_FIRST + 2 * SHOWN_MORE;
const REFRESH_EVERY = 15 * SECOND;

interface Source {
  resource: Resource<StoryList>;
  tag: WireTag | undefined;
  /** The list on screen. Nothing is loaded while it is in use. */
  element: RefObject<HTMLUListElement>;
  open(story: WireStory, list: StoryList): void;
}

/** Its notes come and go, so they follow the stories, where they push none from under the pointer. */
function Stories({ resource, latest, element, open }: Source & { latest: StoryList }): JSX.Element {
  const [shown, setShown] = useState(SHOWN_AT_FIRST);
  const list = useHeld(latest, element);
  const loadedAt = useRef(resource.loadedAt);
  if (list === latest) loadedAt.current = resource.loadedAt;
  const stories = list.stories.slice(0, shown);
  return (
    <>
      {stories.length > 0 ? (
        <ul ref={element} class="stories">
          {stories.map((story) => (
            <li key={story.id}>
              <StoryItem story={story} list={list} onOpen={() => open(story, list)} />
            </li>
          ))}
        </ul>
      ) : (
        <Empty>No stories yet. One takes a few posts about the same thing.</Empty>
      )}
      <Stale resource={resource} />
      <Incomplete answer={list} reload={() => resource.reload()} />
      <SampledNote {...list} />
      {list.posts > 0 && (
        <footer class="row row-between">
          <p class="muted small">
            {stories.length < list.total && `The largest ${stories.length} of ${formatCount(list.total)} stories. `}
            {describeUnassigned(list)}
            {isMoving.value && !isUntimed.value && ` As of ${formatMoment(toIso(loadedAt.current ?? 0))}.`}
          </p>
          {stories.length < list.stories.length && !view.value.kiosk && (
            <button type="button" class="button" onClick={() => setShown(shown + SHOWN_MORE)}>
              Show more stories
            </button>
          )}
        </footer>
      )}
    </>
  );
}

function useStories(tag: WireTag | undefined): Source {
  const element = useRef<HTMLUListElement>(null);
  const resource = useRanged<StoryList>(
    '/stories',
    { tag: tag?.id, limit: MOST_STORIES },
    { on: ['replayed'], every: REFRESH_EVERY, when: () => !isInUse(element.current) },
    JSON.stringify([tag?.query, tag?.accents, tag?.sentiment]),
  );
  function open(story: WireStory, list: StoryList): void {
    const params = { ...rangeOf(list), tag: tag?.id };
    openPosts({ ...params, story: { story, list, params } });
  }
  return { resource, tag, element, open };
}

function StoriesPanel({ source, actions }: { source: Source; actions?: JSX.Element }): JSX.Element {
  const { resource, tag } = source;
  const latest = resource.data.value;
  const subject = tag ? `the posts of ${tag.name}` : 'all posts';
  return (
    <Panel title="Stories" subtitle={`What ${subject} are about. Open one to track it.`} actions={actions}>
      {latest ? <Stories {...source} latest={latest} /> : <Loaded resource={resource}>{() => null}</Loaded>}
    </Panel>
  );
}

const tagWithId = (id: string | undefined): WireTag | undefined => tags.value.find((tag) => tag.id === id);

/** Goes around the charts. It follows the first of the chosen tags, until the reader picks another here. */
export function LiveStories({ children }: { children: ComponentChildren }): JSX.Element {
  const chosen = chosenTags.value.at(0)?.id;
  const [picked, setPicked] = useState<{ id?: string; over?: string }>();
  const tag = tagWithId(picked && picked.over === chosen ? picked.id : chosen);
  const source = useStories(tag);
  const panel = useRef<HTMLDivElement>(null);
  const { data, error } = source.resource;
  const picker = <TagSelect label="Stories of" value={tag?.id} onChange={(id) => setPicked({ id, over: chosen })} />;
  function seeAll(): void {
    panel.current?.focus({ preventScroll: true });
    panel.current?.scrollIntoView();
  }
  return (
    <>
      {!isUntimed.value && (
        <StoryStrip
          latest={data.value}
          tagName={tag?.name}
          doubt={error.value ? 'Stale' : lacksOf(data.value).length > 0 ? 'Incomplete' : undefined}
          onOpen={source.open}
          onSeeAll={seeAll}
        />
      )}
      {children}
      <div ref={panel} class="stories-anchor" tabIndex={-1}>
        <StoriesPanel source={source} actions={tags.value.length > 0 && !view.value.kiosk ? picker : undefined} />
      </div>
    </>
  );
}

export function ExploredStories(): JSX.Element {
  return <StoriesPanel source={useStories(tagWithId(exploredTag.value))} />;
}

import { Pause, Play } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { SECOND } from '../../../core/base/time.ts';
import type { WireSample } from '../../../core/wire/windows.ts';
import { IncompleteNote } from '../components/incomplete.tsx';
import { Empty, Panel } from '../components/panel.tsx';
import { TagName } from '../components/tag-name.tsx';
import { openPosts } from '../posts/drill-down.ts';
import { PostList } from '../posts/post-list.tsx';
import { filterIdOf } from '../state/all-posts.ts';
import { board, type Line } from '../state/board.ts';
import { rangeParams } from '../state/timeframe.ts';
import { isInUse } from '../stories/use-held.ts';

/** Long enough to read a few posts even without pointing at them. */
const SHOWN_FOR = 5 * SECOND;

function SampleColumn({ tag, samples }: Pick<Line, 'tag' | 'samples'>): JSX.Element {
  return (
    <section class="sample-column" aria-label={`Samples of ${tag.name}`}>
      <header class="row row-between">
        <h3>
          <TagName tag={tag} />
        </h3>
        <button type="button" class="link small" onClick={() => openPosts({ ...rangeParams(), tag: filterIdOf(tag) })}>
          See all
        </button>
      </header>
      <PostList posts={samples} tag={tag} isSample />
    </section>
  );
}

export function SamplePanel(): JSX.Element | null {
  const [paused, setPaused] = useState(false);
  const [, setRound] = useState(0);
  const held = useRef(new Map<string, WireSample[]>());
  const columns = useRef<HTMLDivElement>(null);

  useEffect(() => {
    if (paused) return;
    const timer = setInterval(() => {
      if (document.hidden || isInUse(columns.current)) return;
      held.current.clear();
      setRound((round) => round + 1);
    }, SHOWN_FOR);
    return () => clearInterval(timer);
  }, [paused]);

  const shown = board.value;
  if (!shown || shown.charted.length === 0) return null;
  const keyOf = ({ tag }: Line): string => `${shown.key} ${tag.id} ${tag.accents} ${tag.sentiment} ${tag.query}`;
  // A column without posts takes its first ones at once. Others keep theirs until the timer lets go.
  held.current = new Map(
    shown.charted
      .map((line) => [keyOf(line), held.current.get(keyOf(line)) ?? line.samples] as const)
      .filter(([, samples]) => samples.length > 0),
  );
  const mayHavePosts = shown.charted.some(({ summary, unknown }) => summary.count > 0 || unknown.length > 0);
  const Icon = paused ? Play : Pause;
  return (
    <Panel
      title="Sample posts"
      subtitle="Marked words drove the score. Posts hold still while you point at them."
      actions={
        <button type="button" class="button" onClick={() => setPaused(!paused)}>
          <Icon size={14} /> {paused ? 'Resume samples' : 'Hold samples'}
        </button>
      }
    >
      {shown.charted.some(({ lacksSamples }) => lacksSamples) && (
        <IncompleteNote>Some samples could not be read. Trying again…</IncompleteNote>
      )}
      <div ref={columns} class="sample-columns">
        {shown.charted.map((line) => {
          const samples = held.current.get(keyOf(line));
          return samples && <SampleColumn key={line.tag.id} tag={line.tag} samples={samples} />;
        })}
        {held.current.size === 0 && (
          <Empty>{mayHavePosts ? 'No samples for this range.' : 'No posts in this range yet.'}</Empty>
        )}
      </div>
    </Panel>
  );
}

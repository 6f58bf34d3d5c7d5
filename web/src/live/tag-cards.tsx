import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { DEMO_STREAM } from '../../../core/streams/stream.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import { TagName } from '../components/tag-name.tsx';
import { plural } from '../format.ts';
import { ALL_POSTS, showsAllPosts } from '../state/all-posts.ts';
import { board, type Line } from '../state/board.ts';
import { allTags, backfills, canEdit, cardTags, chosenTags, tags } from '../state/catalog.ts';
import { attempt } from '../state/toasts.ts';
import { navigate, showStream, view } from '../state/view.ts';
import { RemovedTags } from './removed-tags.tsx';
import { changeTag, toggleChosen } from './tag-actions.ts';
import { AllPostsCard, TagCard } from './tag-card.tsx';
import { TagDialog } from './tag-dialog.tsx';

export const CARDS_IN_A_ROW = 5;
const MOST_CHIPS = 40;

interface TagChipsProps {
  title: string;
  verb: string;
  list: WireTag[];
  onPick(tag: WireTag): void;
}

function TagChips({ title, verb, list, onPick }: TagChipsProps): JSX.Element | null {
  const [limit, setLimit] = useState(MOST_CHIPS);
  if (list.length === 0) return null;
  return (
    <div class="chips small">
      <span class="muted">{title}</span>
      {list.slice(0, limit).map((tag) => (
        <button key={tag.id} type="button" class="chip" aria-label={`${verb} ${tag.name}`} onClick={() => onPick(tag)}>
          <TagName tag={tag} />
        </button>
      ))}
      {list.length > limit && (
        <button type="button" class="link" onClick={() => setLimit(Infinity)}>
          {plural(list.length - limit, 'more tag')}
        </button>
      )}
    </div>
  );
}

/** The tags that have no card, and the way back from a choice of tags. */
function OtherTags({ onEdit }: { onEdit(tag: WireTag): void }): JSX.Element {
  // The demo's invented brands are of no use beside real posts.
  const elsewhere = allTags.value.filter((tag) => !tags.value.includes(tag) && tag.streams?.join() !== DEMO_STREAM);
  const others = tags.value.filter((tag) => !cardTags.value.includes(tag));
  const show = (tag: WireTag): unknown =>
    canEdit.value ? attempt(() => changeTag(tag, { hidden: false })) : toggleChosen(tag);
  return (
    <>
      {chosenTags.value.length > 0 && (
        <p class="small muted">
          Charting {chosenTags.value.length} of {plural(tags.value.length, 'tag')}.{' '}
          <button type="button" class="link" onClick={() => navigate({ tags: [] })}>
            Chart all tags
          </button>
        </p>
      )}
      <TagChips title="Hidden" verb="Show" list={others.filter((tag) => tag.hidden)} onPick={show} />
      <TagChips title="Not charted" verb="Chart" list={others.filter((tag) => !tag.hidden)} onPick={toggleChosen} />
      {!view.value.kiosk && (
        <TagChips
          title="In other streams"
          verb={canEdit.value ? 'Choose the streams of' : 'Go to the stream of'}
          list={elsewhere}
          onPick={canEdit.value ? onEdit : (tag) => showStream(tag.streams?.[0])}
        />
      )}
      {canEdit.value && <RemovedTags />}
    </>
  );
}

export function TagCards(): JSX.Element {
  const [editing, setEditing] = useState<WireTag>();
  const lines = board.value?.lines.filter(({ tag }) => tag !== ALL_POSTS) ?? [];
  const all = board.value?.lines.find(({ tag }) => tag === ALL_POSTS);
  const lineOf = (id: string): Line | undefined => lines.find(({ tag }) => tag.id === id);
  // One count that is too low would make every share wrong.
  const hasShares = lines.every(({ unknown }) => unknown.length === 0);
  const total = lines.reduce((sum, { summary }) => sum + summary.count, 0);
  // A tag that counts in every stream may have nothing to say about this one. Those give way once cards fill a row.
  const isQuiet = ({ id }: WireTag): boolean =>
    cardTags.value.length > CARDS_IN_A_ROW &&
    lineOf(id)?.summary.count === 0 &&
    lineOf(id)?.unknown.length === 0 &&
    !backfills.data.value?.some(({ tagId }) => tagId === id);

  function cards(quiet: boolean): JSX.Element | null {
    const list = cardTags.value.filter((tag) => isQuiet(tag) === quiet);
    const hasAll = !quiet && showsAllPosts.value;
    if (list.length === 0 && !hasAll) return null;
    return (
      <section class={quiet ? 'cards cards-quiet' : 'cards'} aria-label={quiet ? 'Tags without posts' : 'Tags'}>
        {hasAll && <AllPostsCard line={all} />}
        {list.map((tag) => {
          const { summary, unknown = [] } = lineOf(tag.id) ?? {};
          const share = summary && total > 0 ? summary.count / total : null;
          return (
            <TagCard
              key={tag.id}
              {...{ tag, summary, unknown, quiet }}
              share={hasShares ? share : undefined}
              onEdit={() => setEditing(tag)}
            />
          );
        })}
      </section>
    );
  }

  return (
    <>
      {cards(false)}
      {cards(true)}
      <OtherTags onEdit={setEditing} />
      {editing && <TagDialog tag={editing} onClose={() => setEditing(undefined)} />}
    </>
  );
}

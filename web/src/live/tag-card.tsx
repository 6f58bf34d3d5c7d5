import { ArrowDown, ArrowUp, Crosshair, EyeOff, Pencil, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { describeShare } from '../../../core/text/describe-unscored.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import { pointAt } from '../charts/time-charts.tsx';
import { IconButton } from '../components/controls.tsx';
import { MixBar, Score, shareOf } from '../components/sentiment.tsx';
import { TagName } from '../components/tag-name.tsx';
import { formatChange, formatFound, formatRate, formatScore, formatShare, formatSpan, NO_VALUE } from '../format.ts';
import { openPosts } from '../posts/drill-down.ts';
import { ALL_POSTS, filterIdOf } from '../state/all-posts.ts';
import type { Line } from '../state/board.ts';
import { backfills, canEdit, chosenTags, isCharted } from '../state/catalog.ts';
import { isUntimed, rangeParams } from '../state/timeframe.ts';
import { attempt } from '../state/toasts.ts';
import { mergeMixes, type Summary } from '../timeline/series.ts';
import { type UnknownSpan, whyUnknown } from '../timeline/unknown.ts';
import { changeTag, removeTag, toggleChosen } from './tag-actions.ts';

interface FiguresProps {
  tag: WireTag;
  /** Undefined while it loads. */
  summary: Summary | undefined;
  unknown: UnknownSpan[];
  /** Null without any posts, and undefined while another tag's count is not known. */
  share: number | null | undefined;
}

interface TagCardProps extends FiguresProps {
  /** One line, for a tag that has no posts to give figures of. */
  quiet: boolean;
  onEdit(): void;
}

function Change({ value, format }: { value?: number | null; format(value: number): string }): JSX.Element | null {
  if (value === null || value === undefined) return null;
  const size = format(Math.abs(value)).replace('+', '');
  const isLevel = !/[1-9]/.test(size);
  const Arrow = value > 0 ? ArrowUp : ArrowDown;
  return (
    <span class="change" title="Against the previous period">
      {!isLevel && <Arrow size={11} />}
      <span class="visually-hidden">{isLevel ? 'changed by' : value > 0 ? 'up' : 'down'} </span>
      {size}
    </span>
  );
}

function Figures({ tag, summary, unknown, share }: FiguresProps): JSX.Element {
  const backfill = backfills.data.value?.find(({ tagId }) => tagId === tag.id);
  const mix = summary ?? mergeMixes([]);
  return (
    <>
      <dl class="card-figures">
        <div>
          <dt>
            Posts <Change value={summary?.countChange} format={formatChange} />
          </dt>
          <dd>
            <button
              type="button"
              class="card-count"
              title="Open the posts"
              disabled={!summary}
              onClick={() => openPosts({ ...rangeParams(), tag: filterIdOf(tag) })}
            >
              {summary ? formatFound(summary.count, unknown.length > 0) : NO_VALUE}
            </button>
          </dd>
        </div>
        <div>
          <dt>
            Sentiment{' '}
            {tag.sentiment === 'toward' && (
              <span
                class="card-toward"
                role="img"
                aria-label="toward the tag"
                title="Scored toward the tag, not the whole post"
              >
                <Crosshair size={12} />
              </span>
            )}
            <Change value={summary?.sentimentChange} format={formatScore} />
          </dt>
          <dd>
            <Score value={summary?.avgSentiment ?? null} />
          </dd>
        </div>
      </dl>
      <div class="card-mix">
        <span class="negative score" aria-hidden="true" title="Negative posts">
          {mix.scored > 0 && shareOf(mix, 'negative')}
        </span>
        <MixBar mix={mix} />
        <span class="positive score" aria-hidden="true" title="Positive posts">
          {mix.scored > 0 && shareOf(mix, 'positive')}
        </span>
      </div>
      {backfill ? (
        <label class="card-footer">
          Filling in the past <progress value={backfill.done} max={Math.max(backfill.total, 1)} />
        </label>
      ) : (
        <p class="card-footer">
          {!isUntimed.value && <span title="Posts on average">{formatRate(summary?.perSecond ?? null)}</span>}
          {unknown.length > 0 ? (
            <span
              class="badge badge-notice"
              title={unknown
                .map(({ from, to, reason }) => `${formatSpan(from, to)}: ${whyUnknown(reason, tag === ALL_POSTS)}`)
                .join('\n')}
            >
              Partly unknown
            </span>
          ) : (
            tag !== ALL_POSTS && (
              <span title="Share of voice among these tags">
                {share === undefined ? 'Share unknown' : `${formatShare(share)} share`}
              </span>
            )
          )}
        </p>
      )}
      {mix.scored < mix.count && (
        <p class="card-footer" title="In a language that the model does not cover, or with nothing to score">
          {describeShare(mix.count - mix.scored, mix.count)} not scored
        </p>
      )}
    </>
  );
}

export function AllPostsCard({ line }: { line: Line | undefined }): JSX.Element {
  return (
    <article class="card" aria-label={ALL_POSTS.name}>
      <header>
        <strong class="card-title">
          <TagName tag={ALL_POSTS} />
        </strong>
        {line?.isBehind && (
          <span
            class="card-footer"
            title="All posts are read from the archive, which trails the stream by a few seconds"
          >
            More to come
          </span>
        )}
      </header>
      <Figures tag={ALL_POSTS} summary={line?.summary} unknown={line?.unknown ?? []} share={null} />
    </article>
  );
}

export function TagCard({ quiet, onEdit, ...figures }: TagCardProps): JSX.Element {
  const { tag } = figures;
  useEffect(() => () => pointAt(undefined), []);
  return (
    <article
      class={isCharted(tag) ? 'card' : 'card card-off'}
      aria-label={tag.name}
      onPointerEnter={() => pointAt(tag.id)}
      onPointerLeave={() => pointAt(undefined)}
    >
      <header>
        <button
          type="button"
          class="card-name"
          title={`${tag.query}\nClick to choose which tags are charted`}
          aria-pressed={chosenTags.value.includes(tag)}
          onClick={() => toggleChosen(tag)}
        >
          <TagName tag={tag} />
        </button>
        {quiet && <span class="card-footer">0 posts</span>}
        {canEdit.value && (
          <span class="card-actions">
            <IconButton icon={Pencil} label={`Edit ${tag.name}`} onClick={onEdit} />
            <IconButton
              icon={EyeOff}
              label={`Hide ${tag.name}`}
              onClick={() => attempt(() => changeTag(tag, { hidden: true }))}
            />
            <IconButton icon={X} label={`Remove ${tag.name}`} onClick={() => attempt(() => removeTag(tag))} />
          </span>
        )}
      </header>
      {!quiet && <Figures {...figures} />}
    </article>
  );
}

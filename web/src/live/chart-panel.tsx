import { Bell, ChartLine } from 'lucide-preact';
import type { JSX } from 'preact';
import { SECOND } from '../../../core/time.ts';
import { STEPS, type Step } from '../../../core/windows/steps.ts';
import type { WireAlert } from '../../../core/wire/alerts.ts';
import type { WireGap } from '../../../core/wire/sources.ts';
import { get, streamPath } from '../api/client.ts';
import { ChartOverlay } from '../charts/chart-overlay.tsx';
import { SentimentChart, VolumeChart } from '../charts/time-charts.tsx';
import { Field, type Options, Select, Switch } from '../components/controls.tsx';
import { ExportLinks } from '../components/links.tsx';
import { Empty, Panel, Problem } from '../components/panel.tsx';
import { formatDuration, formatSpan, TIME_ZONE } from '../format.ts';
import { showPreset } from '../shell/range-actions.ts';
import { type Board, board } from '../state/board.ts';
import { canEdit, cardTags, tags } from '../state/catalog.ts';
import { useResource } from '../state/resource.ts';
import { rangeChoice, rangeParams, scopeKey, stream, streamName } from '../state/timeframe.ts';
import { attempt } from '../state/toasts.ts';
import { MOST_SMOOTHING, navigate, view } from '../state/view.ts';
import { allowsStep, type Timeframe } from '../timeline/range.ts';
import { FEW_POSTS } from '../timeline/series.ts';
import { addTag } from './tag-actions.ts';

const MOST_MARKS = 100;

function ChartSettings({ frame }: { frame: Timeframe }): JSX.Element {
  const { step, smoothing, mean } = view.value;
  const steps: Options<Step | ''> = [
    ['', 'Auto'],
    ...STEPS.map((each) => [each, each, !allowsStep(frame, each)] as const),
  ];
  return (
    <>
      <Field inline label="Smoothing">
        {(id) => (
          <>
            <input
              id={id}
              type="range"
              min={1}
              max={MOST_SMOOTHING}
              value={smoothing}
              title="The number of windows in each average"
              onInput={(event) => navigate({ smoothing: event.currentTarget.valueAsNumber }, 'replace')}
            />
            <span class="range-value">{smoothing}</span>
          </>
        )}
      </Field>
      <Switch label="Mean line" checked={mean} onChange={(on) => navigate({ mean: on }, 'replace')} />
      <Select
        inline
        label="Step"
        value={step === frame.step ? step : ''}
        options={steps}
        onChange={(chosen) => navigate({ step: chosen || undefined }, 'replace')}
      />
    </>
  );
}

/** Says why the charts are empty. */
function ChartNotice({ shown }: { shown: Board }): JSX.Element | null {
  if (shown.error) return <Problem>{shown.error} Trying again…</Problem>;
  if (cardTags.value.length === 0) {
    const isNew = tags.value.length === 0;
    return (
      <Empty icon={ChartLine} title={isNew ? 'Add a tag to see its charts' : 'Every tag is hidden'}>
        {isNew && canEdit.value && (
          <button type="button" class="button" onClick={() => attempt(() => addTag('*', 'All posts'))}>
            Track every post
          </button>
        )}
      </Empty>
    );
  }
  if (shown.charted.some(({ summary }) => summary.count > 0)) return null;
  if (shown.loading) return <Empty>Loading…</Empty>;
  return (
    <Empty title="No matching posts in this range">
      {rangeChoice.value !== 'all' && Boolean(stream.value?.posts) && (
        <button type="button" class="button" onClick={() => showPreset('all')}>
          Show the whole stream
        </button>
      )}
    </Empty>
  );
}

function ChartKey({ hasGaps, hasAlerts }: { hasGaps: boolean; hasAlerts: boolean }): JSX.Element {
  return (
    <ul class="legend">
      <li>
        <span class="key key-open" /> Still filling
      </li>
      <li>
        <span class="key key-faint" /> Under {FEW_POSTS} posts
      </li>
      {hasGaps && (
        <li>
          <span class="key key-gap" /> Source gap
        </li>
      )}
      {hasAlerts && (
        <li>
          <Bell size={12} /> Alert
        </li>
      )}
    </ul>
  );
}

export function ChartPanel(): JSX.Element | null {
  const name = streamName.value ?? '';
  // A range that follows the clock has no end to ask for.
  const marksRange = (): object =>
    typeof rangeChoice.value === 'object' ? rangeParams() : { from: rangeParams().from };
  const gaps = useResource<WireGap[]>(scopeKey.value, () => get(streamPath(name, '/gaps'), { ...marksRange() }), {
    on: ['sources'],
    every: 30 * SECOND,
  });
  const alerts = useResource<WireAlert[]>(
    scopeKey.value,
    () => get('/api/alerts', { stream: name, limit: MOST_MARKS, ...marksRange() }),
    { on: ['alerts'] },
  );
  const shown = board.value;
  if (!shown) return null;
  const { frame } = shown;
  const marks = { gaps: gaps.data.value ?? [], alerts: alerts.data.value ?? [] };
  const chartedIds = shown.charted.map(({ tag }) => tag.id);
  return (
    <Panel
      title="Sentiment and volume"
      subtitle={formatSpan(frame.from, frame.to)}
      actions={<ChartSettings frame={frame} />}
    >
      <div class="plots">
        <h3>
          Average sentiment <span>from −1 to +1</span>
        </h3>
        <SentimentChart board={shown} />
        <h3>
          Volume <span>posts per {formatDuration(frame.width).replace(/^1 /, '')}</span>
        </h3>
        <VolumeChart board={shown} />
        <ChartOverlay board={shown} {...marks} />
        <div class="plots-notice">
          <ChartNotice shown={shown} />
        </div>
      </div>
      <p class="axis-title">Local time ({TIME_ZONE})</p>
      <footer class="row row-between panel-footer">
        <ChartKey hasGaps={marks.gaps.length > 0} hasAlerts={marks.alerts.length > 0} />
        <div class="row exports">
          <ExportLinks what="windows" params={{ ...rangeParams(), step: frame.step, tag: chartedIds }} />
          <ExportLinks what="posts" params={{ ...rangeParams(), tag: chartedIds.length === 1 ? chartedIds : [] }} />
        </div>
      </footer>
    </Panel>
  );
}

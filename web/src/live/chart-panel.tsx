import type { JSX } from 'preact';
import { SECOND } from '../../../core/base/time.ts';
import { STEPS, type Step } from '../../../core/windows/steps.ts';
import type { WireAlert } from '../../../core/wire/alerts.ts';
import type { WireGap } from '../../../core/wire/sources.ts';
import { get, streamPath } from '../api/client.ts';
import { ChartOverlay } from '../charts/chart-overlay.tsx';
import { SentimentChart, VolumeChart } from '../charts/time-charts.tsx';
import { unknownBands } from '../charts/unknown-bands.ts';
import { Field, type Options, Select, Switch } from '../components/controls.tsx';
import { ExportLinks } from '../components/links.tsx';
import { Panel } from '../components/panel.tsx';
import { Stale } from '../components/stale.tsx';
import { PARTLY_UNTIMED_NOTE } from '../components/totals.tsx';
import { formatDuration, formatSpan, TIME_ZONE } from '../format.ts';
import { filterIdOf } from '../state/all-posts.ts';
import { type Board, board } from '../state/board.ts';
import { streamName } from '../state/catalog.ts';
import { useResource } from '../state/resource.ts';
import { rangeChoice, rangeParams, scopeKey, stream } from '../state/timeframe.ts';
import { MOST_SMOOTHING, navigate, view } from '../state/view.ts';
import { allowsStep } from '../timeline/range.ts';
import { AllPostsSwitch } from './all-posts-switch.tsx';
import { ChartKey, TagLegend, UnknownKey } from './chart-legend.tsx';
import { ChartNotice } from './chart-notice.tsx';

const MOST_MARKS = 100;

function ChartSettings({ shown: { frame, smoothing } }: { shown: Board }): JSX.Element {
  const { step, mean } = view.value;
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
      <AllPostsSwitch />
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

export function ChartPanel(): JSX.Element | null {
  const name = streamName.value ?? '';
  // A range that follows the clock has no end to ask for.
  const marksRange = (): object =>
    typeof rangeChoice.value === 'object' ? rangeParams() : { from: rangeParams().from };
  const gaps = useResource<WireGap[]>(
    scopeKey.value,
    (signal) => get(streamPath(name, '/gaps'), { ...marksRange() }, signal),
    {
      on: ['sources'],
      every: 30 * SECOND,
    },
  );
  const alerts = useResource<WireAlert[]>(
    scopeKey.value,
    (signal) => get('/api/alerts', { stream: name, limit: MOST_MARKS, ...marksRange() }, signal),
    { on: ['alerts'] },
  );
  const shown = board.value;
  if (!shown) return null;
  const { frame } = shown;
  const marks = { gaps: gaps.data.value ?? [], alerts: alerts.data.value ?? [] };
  const chartedIds = shown.charted.flatMap(({ tag }) => filterIdOf(tag) ?? []);
  const onlyTag = shown.charted.length === 1 ? chartedIds : [];
  return (
    <Panel
      title="Sentiment and volume"
      subtitle={formatSpan(frame.from, frame.to)}
      actions={<ChartSettings shown={shown} />}
    >
      {stream.value?.untimed && <p class="callout">{PARTLY_UNTIMED_NOTE}</p>}
      {shown.staleBecause && (
        <p class="callout" role="status">
          <strong>The charts and cards may be stale.</strong> {shown.staleBecause} Trying again…
        </p>
      )}
      {!shown.error && !shown.staleBecause && (
        <>
          <Stale resource={gaps} what="The shading of source gaps" />
          <Stale resource={alerts} what="The row of alerts" />
        </>
      )}
      <div class="plots" aria-busy={shown.loading}>
        <h3>
          Average sentiment <span>from −1 to +1{shown.smoothing > 1 && `, over ${shown.smoothing} windows`}</span>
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
      <TagLegend />
      <UnknownKey bands={unknownBands(shown)} />
      <footer class="row row-between panel-footer">
        <ChartKey hasGaps={marks.gaps.length > 0} hasAlerts={marks.alerts.length > 0} />
        <div class="row exports">
          {chartedIds.length > 0 && (
            <ExportLinks what="windows" params={{ ...rangeParams(), step: frame.step, tag: chartedIds }} />
          )}
          <ExportLinks what="posts" params={{ ...rangeParams(), tag: onlyTag }} />
        </div>
      </footer>
    </Panel>
  );
}

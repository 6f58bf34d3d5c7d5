import { History } from 'lucide-preact';
import type { JSX } from 'preact';
import type { WireRescoring } from '../../../core/wire/rescoring.ts';
import { send, streamPath } from '../api/client.ts';
import { optionsOf, Select } from '../components/controls.tsx';
import { Loaded, Notes, Panel, Problem } from '../components/panel.tsx';
import { useAction } from '../components/use-action.ts';
import { formatCount, formatMoment, plural } from '../format.ts';
import { canEdit, streamName, streams } from '../state/catalog.ts';
import { rescoring } from '../state/rescoring.ts';
import { showStream } from '../state/view.ts';

const STAGES: Record<NonNullable<WireRescoring['stage']>, string> = {
  waiting: 'Waiting for the archive',
  scores: 'Step 1 of 3, scoring',
  oldSamples: 'Step 2 of 3, correcting samples',
  newSamples: 'Step 3 of 3, choosing samples again',
};

const WHY_SKIPPED: Record<keyof WireRescoring['skipped'], string> = {
  textExpired: 'whose text has expired',
  deleted: 'deleted at the source',
  damaged: 'in damaged files',
  notArchived: 'missing from the archive',
};

function Outcome({ run }: { run: WireRescoring }): JSX.Element {
  const { stage, done, total, finishedAt, rescored, changed, model, skipped } = run;
  if (stage) {
    return (
      <>
        <progress aria-label="Progress of scoring again" value={done} max={Math.max(total, 1)} />
        <p class="muted small">
          {STAGES[stage]}
          {total > 0 && `: ${formatCount(done)} of ${plural(total, 'post')}`}
        </p>
        <Problem>{run.problem && `Held up, and trying again: ${run.problem}`}</Problem>
      </>
    );
  }
  if (!finishedAt) return <p class="muted">Posts keep the score that they got when they were counted.</p>;
  const reasons = (Object.keys(WHY_SKIPPED) as Array<keyof typeof skipped>).filter((reason) => skipped[reason] > 0);
  return (
    <>
      <p role="status">
        {plural(rescored, 'post')} scored again with <bdi>{model}</bdi>, and {formatCount(changed)} changed.{' '}
        <span class="muted small">{formatMoment(finishedAt)}</span>
      </p>
      <Notes
        notes={reasons.map((reason) => `Not scored again: ${plural(skipped[reason], 'post')} ${WHY_SKIPPED[reason]}.`)}
      />
    </>
  );
}

export function RescoringPanel(): JSX.Element | null {
  const latest = rescoring.value;
  const start = useAction(async () => {
    await send('POST', streamPath(streamName.value ?? '', '/rescore'));
    await latest?.reload();
  });
  if (!latest) return null;
  const isBusy = start.busy || latest.data.value?.state === 'running';
  const names = streams.data.value?.map(({ name }) => name) ?? [];
  return (
    <Panel title="Past posts" subtitle="Bring a stream up to date with the model and corrections">
      <div class="row row-between">
        <Select inline label="Stream" value={streamName.value} options={optionsOf(names)} onChange={showStream} />
        {canEdit.value && (
          <button type="button" class="button" disabled={isBusy} onClick={start.submit}>
            <History size={14} /> Score the past again
          </button>
        )}
      </div>
      <Problem>{start.error}</Problem>
      <Loaded resource={latest}>{(run) => <Outcome run={run} />}</Loaded>
    </Panel>
  );
}

import { Download, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { WireJob, WireModel, WireTrainingFile } from '../../../core/wire/models.ts';
import { send } from '../api/client.ts';
import { IconButton } from '../components/controls.tsx';
import { DropZone } from '../components/drop-zone.tsx';
import { Loaded, Panel, Problem } from '../components/panel.tsx';
import { UploadDialog } from '../components/upload-dialog.tsx';
import { capitalise, formatMoment } from '../format.ts';
import { canEdit } from '../state/catalog.ts';
import { announce, useGet } from '../state/resource.ts';
import { attempt } from '../state/toasts.ts';
import { ComparisonReport, EvaluationReport } from './evaluation-report.tsx';
import { UseModelButton } from './model-list.tsx';
import { TrainingDialog } from './training-dialog.tsx';

function JobResult({ job, model }: { job: WireJob; model: WireModel | undefined }): JSX.Element {
  const download = (route: string, label: string): JSX.Element => (
    <a class="button" download href={`/api/training/jobs/${job.id}/${route}`}>
      <Download size={14} /> {label}
    </a>
  );
  return (
    <>
      {job.comparison && <ComparisonReport comparison={job.comparison} />}
      {job.evaluation && !job.comparison && <EvaluationReport evaluation={job.evaluation} />}
      <div class="row">
        {model && <UseModelButton model={model} />}
        {job.kind === 'train' && download('predictions', 'Download predictions')}
        {download('report', 'Download report')}
      </div>
    </>
  );
}

function JobRow({ job, models, isLatest }: { job: WireJob; models: WireModel[]; isLatest: boolean }): JSX.Element {
  const [opened, setOpened] = useState(false);
  const isActive = job.state === 'queued' || job.state === 'running';
  const forget = (): Promise<void> =>
    send('DELETE', `/api/training/jobs/${job.id}`).then(() => announce(['training-jobs']));
  return (
    <li class="job">
      <div class="item-title">
        <h3 class="truncate">
          {job.name}{' '}
          <span class="muted small">
            {job.kind === 'compare' && 'Comparison · '}
            {formatMoment(job.createdAt)}
          </span>
        </h3>
        <span class={`state state-${job.state}`}>{capitalise(job.state)}</span>
        {canEdit.value && (
          <IconButton icon={X} label={`${isActive ? 'Cancel' : 'Clear'} ${job.name}`} onClick={() => attempt(forget)} />
        )}
      </div>
      {isActive && <progress aria-label={`Progress of ${job.name}`} value={job.progress} />}
      {isActive && <p class="muted small">{capitalise(job.stage)}</p>}
      <Problem>{job.error}</Problem>
      {job.state === 'done' &&
        (isLatest || opened ? (
          <JobResult job={job} model={models.find(({ id }) => id === job.modelId)} />
        ) : (
          <button type="button" class="link small" onClick={() => setOpened(true)}>
            Show the results
          </button>
        ))}
    </li>
  );
}

export function TrainingPanel({ models }: { models: WireModel[] }): JSX.Element {
  const [file, setFile] = useState<File>();
  const jobs = useGet<WireJob[]>('/api/training/jobs', undefined, { on: ['training-jobs'] });
  const close = (): void => setFile(undefined);
  return (
    <Panel title="Train your own" subtitle="Training runs in the background, so you can leave this page">
      {canEdit.value && (
        <DropZone label="Upload a labelled file" hint="or drop one with a text and a label column" onFile={setFile} />
      )}
      <Loaded resource={jobs} empty={canEdit.value ? undefined : 'Nothing has been trained yet.'}>
        {(list) =>
          list.length > 0 && (
            <ul class="items">
              {list.map((job, index) => (
                <JobRow key={job.id} job={job} models={models} isLatest={index === 0} />
              ))}
            </ul>
          )
        }
      </Loaded>
      {file && (
        <UploadDialog<WireTrainingFile> key={file} path="/api/training/files" file={file} onClose={close}>
          {(uploaded) => <TrainingDialog file={uploaded} models={models} onClose={close} />}
        </UploadDialog>
      )}
    </Panel>
  );
}

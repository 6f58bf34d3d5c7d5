import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { TRAIN_DEFAULTS } from '../../../core/settings/training-options.ts';
import type { Algorithm, NewJob, WireModel, WireTrainingFile } from '../../../core/wire/models.ts';
import { send } from '../api/client.ts';
import { Input, type Options, optionsOf, Segmented, Select, Switch } from '../components/controls.tsx';
import { cellColumns, DataTable } from '../components/data-table.tsx';
import { FormDialog } from '../components/dialog.tsx';
import { TextColumns } from '../replay/text-columns.tsx';
import { announce } from '../state/resource.ts';
import { ALGORITHM_NAMES } from './describe.ts';

const ROWS_SHOWN = 4;
const KINDS: Options<NewJob['kind']> = [
  ['train', 'Train one model'],
  ['compare', 'Compare all learners'],
];
const ALGORITHMS: Options<Algorithm | ''> = [
  ['', 'Automatic'],
  ...(Object.entries(ALGORITHM_NAMES) as [Algorithm, string][]),
];
const NGRAMS: Options<string> = [
  ['1', 'Single words'],
  ['2', 'Up to pairs'],
  ['3', 'Up to triples'],
];

interface TrainingDialogProps {
  file: WireTrainingFile;
  models: WireModel[];
  onClose(): void;
}

export function TrainingDialog({ file, models, onClose }: TrainingDialogProps): JSX.Element {
  const [job, setJob] = useState<NewJob>({
    ...TRAIN_DEFAULTS,
    kind: 'train',
    fileId: file.id,
    name: file.name,
    textColumn: file.textColumn ?? undefined,
    labelColumn: file.labelColumn ?? undefined,
  });
  const change = (fields: Partial<NewJob>): void => setJob({ ...job, ...fields });
  const isTraining = job.kind === 'train';
  const columns = optionsOf(file.columns);
  const labellers = models.filter((model) => model.streamable).map(({ id, name }) => [id, name] as const);

  async function start(): Promise<void> {
    // A comparison tries every learner, with and without stemming.
    await send('POST', '/api/training/jobs', isTraining ? job : { ...job, algorithm: undefined, stem: undefined });
    announce(['training-jobs']);
  }

  return (
    <FormDialog
      layout="wide"
      title={`Learn from ${file.name}`}
      submit={isTraining ? 'Train' : 'Compare'}
      disabled={!job.textColumn || !(job.labelColumn || job.labelWith)}
      onSubmit={start}
      onClose={onClose}
    >
      <DataTable
        class="preview"
        label="First rows"
        columns={cellColumns(file.columns)}
        rows={file.rows.slice(0, ROWS_SHOWN)}
      />
      <div class="field-grid">
        <Input label="Name" value={job.name ?? ''} onValue={(name) => change({ name })} required />
        <TextColumns columns={file.columns} value={job.textColumn} onChange={(textColumn) => change({ textColumn })} />
        <Select
          label="Label column"
          value={job.labelColumn ?? ''}
          options={[['', 'None'], ...columns]}
          onChange={(column) => change({ labelColumn: column || undefined, labelWith: undefined })}
        />
        {!job.labelColumn && (
          <Select
            label="Label with a model"
            value={job.labelWith ?? ''}
            options={[['', 'Choose one', true], ...labellers]}
            onChange={(labelWith) => change({ labelWith })}
          />
        )}
      </div>
      <div class="row divided">
        <Segmented label="What to do" value={job.kind} options={KINDS} onChange={(kind) => change({ kind })} />
      </div>
      <div class="field-grid">
        {isTraining && (
          <Select
            label="Algorithm"
            value={job.algorithm ?? ''}
            options={ALGORITHMS}
            onChange={(algorithm) => change({ algorithm: algorithm || undefined })}
          />
        )}
        <Select
          label="Word groups"
          value={String(job.ngrams)}
          options={NGRAMS}
          onChange={(size) => change({ ngrams: Number(size) })}
        />
      </div>
      <div class="row">
        {isTraining && <Switch label="Stem words" checked={job.stem ?? false} onChange={(stem) => change({ stem })} />}
        <Switch
          label="Drop stop words"
          checked={job.stopWords ?? false}
          onChange={(stopWords) => change({ stopWords })}
        />
        <Switch label="Weight by TF-IDF" checked={job.tfidf ?? false} onChange={(tfidf) => change({ tfidf })} />
      </div>
    </FormDialog>
  );
}

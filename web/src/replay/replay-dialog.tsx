import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { describeUnscored } from '../../../core/text/describe-unscored.ts';
import type { Pace, ReadOptions, WirePreview, WireReplay, WireUpload } from '../../../core/wire/replays.ts';
import { send } from '../api/client.ts';
import { Input, type Options, Segmented, Select, Switch } from '../components/controls.tsx';
import { type Column, cellColumns, DataTable } from '../components/data-table.tsx';
import { FormDialog } from '../components/dialog.tsx';
import { Notes, Problem } from '../components/panel.tsx';
import { UploadDialog } from '../components/upload-dialog.tsx';
import { useDebounced } from '../components/use-debounced.ts';
import { NO_VALUE, plural, TIME_FORMATS } from '../format.ts';
import { replays, streams } from '../state/catalog.ts';
import { useResource } from '../state/resource.ts';
import { showStream } from '../state/view.ts';
import { MappingFields } from './mapping-fields.tsx';

const ROWS_SHOWN = 5;
const UNTIMED_NOTE = 'These posts have no times, so they get totals instead of a timeline.';

const PACES = [
  ['fit', 'About two minutes'],
  ['max', 'As fast as possible'],
  ['speed', 'A multiple of real time'],
  ['rate', 'A steady rate, dated now'],
] as const satisfies Options<string>;

const POST_COLUMNS: Column<WirePreview['posts'][number]>[] = [
  { title: 'Local time', cell: ({ time }) => (time ? TIME_FORMATS.dateSecond.format(new Date(time)) : NO_VALUE) },
  { title: 'Text', cell: ({ text }) => text, class: 'grow' },
  { title: 'Label', cell: ({ label }) => label ?? NO_VALUE },
  { title: 'Id', cell: ({ id }) => id },
];

export function rejectNotes(rejects: WirePreview['rejects']): string[] {
  return rejects.map(({ line, reason }) => `Line ${line}: ${reason}`);
}

function unscoredNotes({ unscored }: WirePreview): string[] {
  const note = unscored && describeUnscored(unscored, `the first ${plural(unscored.posts, 'post')}`);
  return note ? [note] : [];
}

function PreviewTable({ preview: { mapping, posts, rows } }: { preview: WirePreview }): JSX.Element | null {
  const [wanted, setWanted] = useState<'posts' | 'rows'>('posts');
  const shown = posts.length > 0 ? wanted : 'rows';
  if (!mapping) return null;
  const options = [
    ['posts', 'As posts'],
    ['rows', 'As in the file'],
  ] as const;
  return (
    <>
      <div class="row row-between">
        <h3>First rows</h3>
        <Segmented label="Preview" value={shown} options={options} onChange={setWanted} />
      </div>
      {shown === 'posts' ? (
        <DataTable class="preview" label="First posts" columns={POST_COLUMNS} rows={posts.slice(0, ROWS_SHOWN)} />
      ) : (
        <DataTable
          class="preview"
          label="First rows"
          columns={cellColumns(mapping.columns)}
          rows={rows.slice(0, ROWS_SHOWN)}
        />
      )}
    </>
  );
}

function ReplayForm({ uploaded, onClose }: { uploaded: WireUpload; onClose(): void }): JSX.Element {
  const path = `/api/uploads/${uploaded.id}`;
  const [options, setOptions] = useState<ReadOptions>({});
  const [stream, setStream] = useState(uploaded.stream);
  const [chosenPace, setPace] = useState<(typeof PACES)[number][0]>();
  const [amount, setAmount] = useState('60');
  const [sendAlerts, setSendAlerts] = useState(false);
  const started = useRef(false);

  const settled = useDebounced(JSON.stringify(options));
  const latest = useResource<WirePreview>(settled, async (signal) =>
    settled === '{}' ? uploaded.preview : send('POST', `${path}/preview`, JSON.parse(settled), signal),
  );
  const last = useRef(uploaded.preview);
  last.current = latest.data.value ?? last.current;
  const preview = last.current;
  const problem = latest.error.value ?? preview.problem;
  // Without times there is no timeline to watch.
  const isUntimed = preview.posts.length > 0 && preview.posts.every(({ time }) => time === null);
  const pace = chosenPace ?? (isUntimed ? 'max' : 'fit');

  // The server also clears abandoned uploads by itself, so a failure here loses nothing.
  useEffect(() => () => void (started.current || send('DELETE', path).catch(() => {})), [path]);

  async function start(): Promise<void> {
    const paces: Record<typeof pace, Pace> = {
      fit: {},
      max: { speed: 'max' },
      speed: { speed: Number(amount) },
      rate: { rate: Number(amount) },
    };
    const replay = await send<WireReplay>('POST', `${path}/replay`, { ...options, ...paces[pace], stream, sendAlerts });
    started.current = true;
    await Promise.all([replays.reload(), streams.reload()]);
    showStream(replay.stream);
  }

  return (
    <FormDialog
      layout="wide"
      title={`Replay ${uploaded.name}`}
      subtitle={preview.mapping ? `${preview.mapping.format}, ${preview.mapping.encoding}` : undefined}
      submit="Start replay"
      disabled={Boolean(problem)}
      onSubmit={start}
      onClose={onClose}
    >
      <MappingFields
        mapping={preview.mapping}
        options={options}
        onChange={(change) => setOptions({ ...options, ...change })}
      />
      <Problem>{problem}</Problem>
      <PreviewTable preview={preview} />
      <Notes
        notes={[
          ...(isUntimed && pace !== 'rate' ? [UNTIMED_NOTE] : []),
          ...unscoredNotes(preview),
          ...preview.warnings,
          ...rejectNotes(preview.rejects.slice(0, ROWS_SHOWN)),
        ]}
      />
      <div class="field-grid divided">
        <Input label="Stream name" value={stream} onValue={setStream} required />
        <Select label="Speed" value={pace} options={PACES} onChange={setPace} />
        {(pace === 'speed' || pace === 'rate') && (
          <Input
            label={pace === 'speed' ? 'Times real time' : 'Posts a second'}
            type="number"
            min={0.001}
            step="any"
            value={amount}
            onValue={setAmount}
            required
          />
        )}
      </div>
      <Switch label="Send its alerts to the webhooks" checked={sendAlerts} onChange={setSendAlerts} />
    </FormDialog>
  );
}

export function ReplayDialog({ file, onClose }: { file: File; onClose(): void }): JSX.Element {
  return (
    <UploadDialog<WireUpload> path="/api/uploads" file={file} onClose={onClose}>
      {(uploaded) => <ReplayForm uploaded={uploaded} onClose={onClose} />}
    </UploadDialog>
  );
}

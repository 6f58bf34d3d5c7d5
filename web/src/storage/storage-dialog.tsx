import type { JSX } from 'preact';
import { SECOND } from '../../../core/base/time.ts';
import type { WireStorage } from '../../../core/wire/storage.ts';
import { type Column, DataTable } from '../components/data-table.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Empty, Loaded } from '../components/panel.tsx';
import { formatBytes, formatDuration, formatMoment, plural } from '../format.ts';
import { showStorage, storage } from './disk.ts';
import { Remedies } from './storage-notices.tsx';

const UNKNOWN = 'Unknown';

const COLUMNS: Column<WireStorage['streams'][number]>[] = [
  {
    title: 'Stream',
    cell: ({ name, damagedFiles }) => (
      <>
        <bdi>{name}</bdi>{' '}
        {damagedFiles > 0 && <span class="badge badge-notice">{plural(damagedFiles, 'damaged file')}</span>}
      </>
    ),
  },
  { title: 'Files', class: 'number', cell: ({ fileBytes }) => formatBytes(fileBytes) },
  { title: 'Store', class: 'number', cell: ({ storeBytes }) => formatBytes(storeBytes) },
];

function timeLeft({ freeBytes, bytesPerDay, secondsLeft }: WireStorage): string {
  if (secondsLeft !== null) return `About ${formatDuration(secondsLeft * SECOND)}`;
  return freeBytes !== null && bytesPerDay !== null && bytesPerDay <= 0 ? 'Not growing' : UNKNOWN;
}

function Usage({ usage }: { usage: WireStorage }): JSX.Element {
  const { measuredAt, archive, filesIn, streams, freeBytes, bytesPerDay } = usage;
  if (measuredAt === null) return <Empty>Unknown: nothing has been measured yet.</Empty>;
  const largestFirst = streams.toSorted((a, b) => b.fileBytes + b.storeBytes - a.fileBytes - a.storeBytes);
  const figures = {
    'Free space': freeBytes === null ? UNKNOWN : formatBytes(freeBytes),
    'Growth a day': bytesPerDay === null ? UNKNOWN : formatBytes(bytesPerDay),
    'Time left': timeLeft(usage),
  };
  return (
    <>
      <dl class="storage-figures">
        {Object.entries(figures).map(([name, value]) => (
          <div key={name}>
            <dt class="muted small">{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {streams.length > 0 && <DataTable label="Streams" columns={COLUMNS} rows={largestFirst} />}
      <p class="muted small">
        Measured at {formatMoment(measuredAt)}. Files hold{' '}
        {archive === 'all' ? 'every post' : 'the posts that match a tag'}
        {filesIn === 's3' && ', in S3, whose free space cannot be measured'}. The store holds the charts’ counts and the
        ids of posts already seen.{bytesPerDay === null && ' Growth is known after a minute or two of measuring.'}
      </p>
      <p class="muted small">
        <Remedies />
      </p>
    </>
  );
}

export function StorageDialog(): JSX.Element {
  return (
    <Dialog title="Storage" onClose={() => showStorage(false)}>
      <div class="dialog-body">
        <Loaded resource={storage}>{(usage) => <Usage usage={usage} />}</Loaded>
      </div>
    </Dialog>
  );
}

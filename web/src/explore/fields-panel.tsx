import type { JSX } from 'preact';
import type { FieldProfile } from '../../../core/wire/summaries.ts';
import { type Column, DataTable } from '../components/data-table.tsx';
import { Empty, Loaded, Panel } from '../components/panel.tsx';
import { formatCount, formatNumber, formatShare, TIME_FORMATS } from '../format.ts';
import { useSummary } from './use-summary.ts';

function statistic(title: string, name: 'min' | 'mean' | 'max'): Column<FieldProfile> {
  const cell = ({ kind, [name]: value }: FieldProfile): string => {
    if (kind === 'time' && value !== null) return TIME_FORMATS.dateMinute.format(new Date(value));
    return typeof value === 'string' ? value : formatNumber(value);
  };
  return { title, class: 'number', cell };
}

const COLUMNS: Column<FieldProfile>[] = [
  { title: 'Field', cell: ({ field }) => <code>{field}</code> },
  { title: 'Kind', cell: ({ kind }) => kind },
  {
    title: 'Filled',
    class: 'number',
    cell: ({ filled, empty }) => `${formatCount(filled)} (${formatShare(filled / (filled + empty))})`,
  },
  { title: 'Distinct', class: 'number', cell: ({ distinct }) => formatCount(distinct) },
  statistic('Minimum', 'min'),
  statistic('Mean', 'mean'),
  statistic('Maximum', 'max'),
];

function Profile({ fields }: { fields: FieldProfile[] }): JSX.Element {
  const filled = fields.filter((field) => field.filled > 0);
  const unused = fields.filter((field) => field.filled === 0).map(({ field }) => field);
  if (filled.length === 0) return <Empty>No posts in this range.</Empty>;
  return (
    <>
      <DataTable label="Fields" columns={COLUMNS} rows={filled} />
      {unused.length > 0 && <p class="muted small">Always empty: {unused.join(', ')}</p>}
    </>
  );
}

export function FieldsPanel(): JSX.Element {
  const summary = useSummary<FieldProfile[]>('/summaries/fields');
  return (
    <Panel title="Fields" subtitle="For text and lists, the minimum, mean and maximum are lengths">
      <Loaded resource={summary}>{(fields) => <Profile fields={fields} />}</Loaded>
    </Panel>
  );
}

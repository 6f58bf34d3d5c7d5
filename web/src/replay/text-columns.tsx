import type { JSX } from 'preact';
import { splitColumnList } from '../../../core/csv/column-list.ts';
import { optionsOf, Select } from '../components/controls.tsx';

interface TextColumnsProps {
  columns: string[];
  /** As the API takes it: one name, or several with commas. */
  value: string | undefined;
  onChange(value: string): void;
}

const LABELS = ['Text column', 'Joined with', 'And with'];

/** One choice for each column of the text, and one more to join another. */
export function TextColumns({ columns, value, onChange }: TextColumnsProps): JSX.Element {
  const chosen = value ? splitColumnList(value, columns) : [];
  const slots = [...chosen, ''].slice(0, LABELS.length);
  return (
    <>
      {slots.map((column, at) => (
        <Select
          key={LABELS[at]}
          label={LABELS[at]}
          value={column}
          options={[
            at === 0 ? ['', 'Choose one', true] : ['', 'Nothing'],
            ...optionsOf(columns.filter((each) => at === 0 || each === column || !chosen.includes(each))),
          ]}
          onChange={(next) => onChange([...new Set(slots.with(at, next))].filter(Boolean).join(','))}
        />
      ))}
    </>
  );
}

import type { JSX } from 'preact';
import type { DateOrder, Mapping, ReadOptions } from '../../../core/wire/replays.ts';
import { Input, type Options, optionsOf, Select } from '../components/controls.tsx';
import { TextColumns } from './text-columns.tsx';

const COLUMNS = [
  { option: 'timeColumn', field: 'time', label: 'Time column' },
  { option: 'idColumn', field: 'id', label: 'Id column' },
  { option: 'labelColumn', field: 'label', label: 'Label column' },
] as const;

const DATE_ORDERS: Options<DateOrder | ''> = [
  ['', 'Detect'],
  ['dmy', 'Day, month, year'],
  ['mdy', 'Month, day, year'],
  ['ymd', 'Year, month, day'],
];

interface MappingFieldsProps {
  mapping: Mapping | null;
  options: ReadOptions;
  onChange(change: ReadOptions): void;
}

/** Shows what the reader found until the user overrides it. */
export function MappingFields({ mapping, options, onChange }: MappingFieldsProps): JSX.Element {
  return (
    <div class="field-grid">
      {mapping && (
        <TextColumns
          columns={mapping.columns}
          value={options.textColumn ?? mapping.fields.text}
          onChange={(textColumn) => onChange({ textColumn })}
        />
      )}
      {mapping &&
        COLUMNS.map(({ option, field, label }) => {
          const value = options[option] ?? mapping.fields[field] ?? 'none';
          // A found time may be two columns joined, which is not in the list.
          const columns = [...new Set([...mapping.columns, value])].filter((column) => column !== 'none');
          return (
            <Select
              key={option}
              label={label}
              value={value}
              options={[['none', 'None'], ...optionsOf(columns)]}
              onChange={(column) => onChange({ [option]: column })}
            />
          );
        })}
      <Select
        label="Date order"
        value={options.dateOrder ?? mapping?.dateOrder ?? ''}
        options={DATE_ORDERS}
        onChange={(order) => onChange({ dateOrder: order || undefined })}
      />
      <Input
        label="Time zone"
        placeholder="UTC"
        title="For times that name no zone, such as Europe/Berlin"
        value={options.timezone ?? ''}
        onValue={(timezone) => onChange({ timezone: timezone || undefined })}
      />
      <Input
        label="Encoding"
        placeholder={mapping?.encoding}
        value={options.encoding ?? ''}
        onValue={(encoding) => onChange({ encoding: encoding || undefined })}
      />
    </div>
  );
}

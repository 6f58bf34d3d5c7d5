import type { JSX } from 'preact';
import type { WireTag } from '../../../core/wire/tags.ts';
import { tags } from '../state/catalog.ts';
import { Select } from './controls.tsx';

interface TagSelectProps {
  label?: string;
  /** What choosing no tag is called. */
  none?: string;
  /** By default, the tags of the stream on screen. */
  among?: WireTag[];
  value: string | undefined;
  onChange(id: string | undefined): void;
}

export function TagSelect({
  label = 'Tag',
  none = 'All posts',
  among = tags.value,
  value = '',
  onChange,
}: TagSelectProps): JSX.Element {
  const options = [['', none] as const, ...among.map(({ id, name }) => [id, name] as const)];
  return <Select inline label={label} value={value} options={options} onChange={(id) => onChange(id || undefined)} />;
}

import type { JSX } from 'preact';
import { tags } from '../state/catalog.ts';
import { Select } from './controls.tsx';

interface TagSelectProps {
  /** What choosing no tag is called. */
  none?: string;
  value: string | undefined;
  onChange(id: string | undefined): void;
}

export function TagSelect({ none = 'All posts', value = '', onChange }: TagSelectProps): JSX.Element {
  const options = [['', none] as const, ...tags.value.map(({ id, name }) => [id, name] as const)];
  return <Select inline label="Tag" value={value} options={options} onChange={(id) => onChange(id || undefined)} />;
}

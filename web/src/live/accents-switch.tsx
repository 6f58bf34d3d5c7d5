import type { JSX } from 'preact';
import type { Accents } from '../../../core/query/syntax.ts';
import { Switch } from '../components/controls.tsx';

export function AccentsSwitch({ value, onChange }: { value: Accents; onChange(value: Accents): void }): JSX.Element {
  const isIgnored = value === 'ignore';
  return (
    <div class="row">
      <Switch label="Ignore accents" checked={isIgnored} onChange={(on) => onChange(on ? 'ignore' : 'exact')} />
      <span class="muted small">“cafe” and “café” {isIgnored ? 'match each other' : 'are different words'}</span>
    </div>
  );
}

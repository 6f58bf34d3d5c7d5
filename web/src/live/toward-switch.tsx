import type { JSX } from 'preact';
import type { TagSentiment } from '../../../core/query/syntax.ts';
import { Switch } from '../components/controls.tsx';

interface TowardSwitchProps {
  value: TagSentiment;
  onChange(value: TagSentiment): void;
}

export function TowardSwitch({ value, onChange }: TowardSwitchProps): JSX.Element {
  return (
    <div class="row">
      <Switch
        label="Score toward the tag"
        checked={value === 'toward'}
        onChange={(on) => onChange(on ? 'toward' : 'post')}
      />
      <span class="muted small">How a post feels about the tag, not its overall mood</span>
    </div>
  );
}

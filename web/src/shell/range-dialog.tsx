import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { toIso } from '../../../core/base/time.ts';
import { Input } from '../components/controls.tsx';
import { FormDialog } from '../components/dialog.tsx';
import { TIME_ZONE } from '../format.ts';
import { showRange } from '../state/view.ts';
import type { Span } from '../timeline/range.ts';
import { toWallTime } from '../timeline/ticks.ts';

const toInput = (time: number): string => toIso(toWallTime(time)).slice(0, 16);

export function RangeDialog({ span, onClose }: { span: Span; onClose(): void }): JSX.Element {
  const [from, setFrom] = useState(toInput(span.from));
  const [to, setTo] = useState(toInput(span.to));
  function apply(): void {
    const range = { from: Date.parse(from), to: Date.parse(to) };
    if (!(range.from < range.to)) throw new Error('The end must be later than the start.');
    showRange(range);
  }
  return (
    <FormDialog
      title="Custom range"
      subtitle={`Times are in ${TIME_ZONE}`}
      submit="Show range"
      onSubmit={apply}
      onClose={onClose}
    >
      <Input label="From" type="datetime-local" value={from} onValue={setFrom} required autofocus />
      <Input label="To" type="datetime-local" value={to} onValue={setTo} required />
    </FormDialog>
  );
}

import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { LIMITS } from '../../../core/base/limits.ts';
import { Input } from '../components/controls.tsx';
import { Problem } from '../components/panel.tsx';
import { useAction } from '../components/use-action.ts';

interface NameFormProps {
  label: string;
  /** A name to edit, which takes the focus. */
  initial?: string;
  submit: string;
  onSubmit(name: string): Promise<void>;
  children?: ComponentChildren;
}

export function NameForm({ label, initial, submit, onSubmit, children }: NameFormProps): JSX.Element {
  const [name, setName] = useState(initial ?? '');
  const form = useRef<HTMLFormElement>(null);
  const action = useAction(() => onSubmit(name));
  useEffect(() => {
    if (initial) form.current?.querySelector('input')?.select();
  }, []);
  return (
    <>
      <form ref={form} class="row name-form" onSubmit={action.submit}>
        <Input label={label} value={name} onValue={setName} maxLength={LIMITS.viewNameLength} required />
        {children}
        <button type="submit" class="button primary" disabled={action.busy}>
          {submit}
        </button>
      </form>
      <Problem>{action.error}</Problem>
    </>
  );
}

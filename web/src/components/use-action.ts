import { useState } from 'preact/hooks';
import { messageOf } from '../../../core/base/errors.ts';

export interface Action {
  busy: boolean;
  error: string | undefined;
  clearError(): void;
  /** Fit to be a form's submit handler. */
  submit(event?: Event): Promise<void>;
}

export function useAction(run: () => Promise<unknown>): Action {
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState<string>();
  async function submit(event?: Event): Promise<void> {
    event?.preventDefault();
    if (busy) return;
    setBusy(true);
    setError(undefined);
    try {
      await run();
    } catch (failure) {
      setError(messageOf(failure));
    }
    setBusy(false);
  }
  return { busy, error, clearError: () => setError(undefined), submit };
}

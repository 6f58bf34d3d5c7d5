import { X } from 'lucide-preact';
import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { IconButton } from './controls.tsx';
import { Problem } from './panel.tsx';
import { useAction } from './use-action.ts';

interface DialogProps {
  title: string;
  subtitle?: string;
  layout?: 'narrow' | 'wide' | 'drawer';
  onClose(): void;
  children: ComponentChildren;
}

/** Open for as long as it is rendered. The native element traps the focus and closes on Escape. */
export function Dialog({ title, subtitle, layout = 'narrow', onClose, children }: DialogProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const { current } = dialog;
    current?.showModal();
    if (!current?.querySelector('[autofocus]')) current?.focus();
    // Closing before the element goes gives the focus back to what opened it.
    return () => current?.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      class={`dialog dialog-${layout}`}
      aria-labelledby={id}
      tabIndex={-1}
      closedby={layout === 'drawer' ? 'any' : 'closerequest'}
      onCancel={onClose}
    >
      <header class="dialog-header">
        <div>
          <h2 id={id}>{title}</h2>
          {subtitle && <p class="muted small">{subtitle}</p>}
        </div>
        <IconButton icon={X} label="Close" onClick={onClose} />
      </header>
      {children}
    </dialog>
  );
}

interface FormDialogProps extends DialogProps {
  submit: string;
  danger?: boolean;
  disabled?: boolean;
  onSubmit(): unknown;
}

/** Closes once `onSubmit` succeeds, and shows its failure otherwise. */
export function FormDialog(props: FormDialogProps): JSX.Element {
  const { submit, danger, disabled, onSubmit, children, ...dialog } = props;
  const action = useAction(async () => {
    await onSubmit();
    dialog.onClose();
  });
  return (
    <Dialog {...dialog}>
      <form class="dialog-body" onSubmit={action.submit}>
        {children}
        <Problem>{action.error}</Problem>
        <footer class="row row-end">
          <button type="button" class="button" onClick={dialog.onClose}>
            Cancel
          </button>
          <button type="submit" class={`button ${danger ? 'danger' : 'primary'}`} disabled={disabled || action.busy}>
            {submit}
          </button>
        </footer>
      </form>
    </Dialog>
  );
}

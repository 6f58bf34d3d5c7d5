import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../../core/base/errors.ts';
import { upload } from '../api/client.ts';
import { Dialog } from './dialog.tsx';
import { Problem } from './panel.tsx';

interface UploadDialogProps<T> {
  path: string;
  file: File;
  onClose(): void;
  /** Takes the dialog's place once the server has answered. */
  children(answer: T): JSX.Element;
}

/** Closing it gives up the upload. */
export function UploadDialog<T>({ path, file, onClose, children }: UploadDialogProps<T>): JSX.Element {
  const [progress, setProgress] = useState(0);
  const [answer, setAnswer] = useState<T>();
  const [error, setError] = useState<string>();
  useEffect(() => {
    const cancel = new AbortController();
    upload<T>(path, file, setProgress, cancel.signal).then(setAnswer, (failure) => setError(messageOf(failure)));
    return () => cancel.abort();
  }, [path, file]);
  if (answer !== undefined) return children(answer);
  return (
    <Dialog title={error ? 'This file cannot be used' : 'Uploading'} subtitle={file.name} onClose={onClose}>
      <div class="dialog-body">
        {error ? <Problem>{error}</Problem> : <progress aria-label="Upload progress" value={progress} />}
      </div>
    </Dialog>
  );
}

import { Upload } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useId, useState } from 'preact/hooks';

interface DropZoneProps {
  label: string;
  hint: string;
  onFile(file: File): void;
}

/** A file picker that also takes a file dropped anywhere on the page. A page has one at most. */
export function DropZone({ label, hint, onFile }: DropZoneProps): JSX.Element {
  const [dragging, setDragging] = useState(false);
  const id = useId();

  useEffect(() => {
    const listening = new AbortController();
    const onFileDrag = (type: 'dragover' | 'dragleave' | 'drop', handle: (event: DragEvent) => void): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle(event);
      };
      addEventListener(type, listener, { signal: listening.signal });
    };
    onFileDrag('dragover', () => setDragging(true));
    onFileDrag('dragleave', (event) => setDragging(event.relatedTarget !== null));
    onFileDrag('drop', (event) => {
      setDragging(false);
      const file = event.dataTransfer?.files[0];
      if (file) onFile(file);
    });
    return () => listening.abort();
  }, [onFile]);

  function pick({ currentTarget: input }: JSX.TargetedEvent<HTMLInputElement>): void {
    if (input.files?.[0]) onFile(input.files[0]);
    // Picking the same file again must count as a change.
    input.value = '';
  }

  return (
    <div class="drop-zone">
      <Upload size={18} />
      <label for={id}>{label}</label>
      <span class="muted small">{hint}</span>
      <input id={id} type="file" title="" onChange={pick} />
      {dragging && <div class="drop-cover">Drop the file anywhere</div>}
    </div>
  );
}

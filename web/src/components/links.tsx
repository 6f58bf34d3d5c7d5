import { Download } from 'lucide-preact';
import type { JSX } from 'preact';
import { type Params, streamPath, withParams } from '../api/client.ts';
import { streamName } from '../state/catalog.ts';
import { openLink } from '../state/view.ts';

/** A link within the dashboard, followed without loading the page again. */
export function Link(props: JSX.AnchorHTMLAttributes<HTMLAnchorElement> & { href: string }): JSX.Element {
  function follow(event: MouseEvent): void {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    openLink(props.href);
    scrollTo(0, 0);
  }
  return <a {...props} href={props.href} onClick={follow} />;
}

const FORMATS = { csv: 'CSV', jsonl: 'JSONL', parquet: 'Parquet' };

export function ExportLinks({ what, params }: { what: 'windows' | 'posts'; params: Params }): JSX.Element {
  const path = streamPath(streamName.value ?? '', `/export/${what}`);
  return (
    <span class="export-links">
      <Download size={13} /> Export {what}
      {Object.entries(FORMATS).map(([format, name]) => (
        <a
          key={format}
          download
          href={withParams(path, { ...params, format })}
          aria-label={`Export ${what} as ${name}`}
        >
          {name}
        </a>
      ))}
    </span>
  );
}

import { Activity } from 'lucide-preact';
import type { JSX } from 'preact';
import { streamPath } from '../api/client.ts';
import { Empty } from '../components/panel.tsx';
import { streamName } from '../state/catalog.ts';
import { view } from '../state/view.ts';

export function NoStream(): JSX.Element {
  const name = streamName.value;
  const command = [
    `curl ${location.origin}${streamPath('live', '/posts')}`,
    "-H 'content-type: application/x-ndjson'",
    `-d '{"text": "I love #tea"}'`,
  ];
  return (
    <div class="panel">
      <Empty icon={Activity} title={name ? `The stream “${name}” has no posts yet` : 'No posts yet'}>
        <p>
          Switch on a live source or replay a file{view.value.page !== 'live' && ' on the Live page'}, or send posts
          from a program:
        </p>
        <pre class="code">{command.join(' \\\n  ')}</pre>
      </Empty>
    </div>
  );
}

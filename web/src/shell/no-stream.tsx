import { Activity } from 'lucide-preact';
import type { JSX } from 'preact';
import { streamPath } from '../api/client.ts';
import { Empty } from '../components/panel.tsx';
import { streamName } from '../state/timeframe.ts';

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
        <p>On the Live page, switch on a source or drop a file of posts. Or send posts from a program:</p>
        <pre class="code">{command.join(' \\\n  ')}</pre>
      </Empty>
    </div>
  );
}

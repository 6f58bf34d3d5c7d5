import type { JSX } from 'preact';
import { DAY, SECOND } from '../../../core/base/time.ts';
import { Stale } from '../components/stale.tsx';
import { formatDuration, formatSpan, plural } from '../format.ts';
import { connection } from '../state/connection.ts';
import { coverage } from '../state/coverage.ts';
import { keepsOnlyMatches, showStorage, storage } from './disk.ts';

const SOON_FULL = 7 * DAY;
const MOST_FILES_NAMED = 20;

export function Remedies(): JSX.Element {
  return (
    <>
      To use less, start the service with a shorter <code class="option-name">--retain-archive</code>
      {!keepsOnlyMatches.value && (
        <>
          {' '}
          or with <code class="option-name">--archive matched</code>
        </>
      )}
      , or delete a stream.
    </>
  );
}

export function DiskNotice(): JSX.Element | null {
  const left = (storage.data.value?.secondsLeft ?? Infinity) * SECOND;
  if (left >= SOON_FULL) return null;
  return (
    <p class="callout" role="status">
      <strong>The disk will be full in about {formatDuration(left)}.</strong> <Remedies />{' '}
      <button type="button" class="link" onClick={() => showStorage(true)}>
        See what each stream uses
      </button>
    </p>
  );
}

export function DamageNotice(): JSX.Element | null {
  const resource = coverage.value;
  const damaged = resource?.data.value?.damaged ?? [];
  if (damaged.length === 0) {
    // Without a connection, the banner has said it all.
    return resource && connection.value === 'open' ? (
      <Stale resource={resource} what="The check of the archive" />
    ) : null;
  }
  const posts = damaged.reduce((sum, file) => sum + file.posts, 0);
  return (
    <div class="callout damage" role="status">
      <strong>This stream’s archive has {plural(damaged.length, 'damaged file')}.</strong> Lists, summaries, SQL and
      exports lack {plural(posts, 'post')}. To get them back, restore from a backup.
      <ul>
        {damaged.slice(0, MOST_FILES_NAMED).map(({ file, from, to, reason }) => (
          <li key={file}>
            <code>{file}</code> {reason} ({formatSpan(Date.parse(from), Date.parse(to))})
          </li>
        ))}
        {damaged.length > MOST_FILES_NAMED && <li>The service’s log names the rest.</li>}
      </ul>
    </div>
  );
}

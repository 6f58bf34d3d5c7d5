import { FileText } from 'lucide-preact';
import type { JSX } from 'preact';
import { LIMITS } from '../../../core/base/limits.ts';
import { MINUTE } from '../../../core/base/time.ts';
import type { WireStream } from '../../../core/wire/streams.ts';
import { getFile, streamPath } from '../api/client.ts';
import { useAction } from '../components/use-action.ts';
import { ALL_POSTS, showsAllPosts } from '../state/all-posts.ts';
import { cardTags, isCharted } from '../state/catalog.ts';
import { rangeParams, stream } from '../state/timeframe.ts';
import { attempt, notify } from '../state/toasts.ts';
import { view } from '../state/view.ts';
import { presentOf } from '../timeline/range.ts';

function save(file: File): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), MINUTE);
}

/** Where all posts are charted unasked, no tag has any. */
function chartedIds(): string[] {
  const ids = cardTags.value.filter(isCharted).map(({ id }) => id);
  if (view.value.allPosts) return [ALL_POSTS.id, ...ids];
  return showsAllPosts.value ? [] : ids;
}

async function saveReport(source: WireStream): Promise<void> {
  const ids = chartedIds();
  const range = rangeParams();
  // The chart runs on to the end of its open window, which would make the period partial.
  const end = presentOf(source) + 1;
  const to =
    range.from !== undefined && range.to !== undefined && range.from < end ? Math.min(range.to, end) : range.to;
  save(await getFile(streamPath(source.name, '/report'), { ...range, to, tag: ids.slice(0, LIMITS.reportTags) }));
  if (ids.length > LIMITS.reportTags) notify({ text: `The report has the first ${LIMITS.reportTags} tags.` });
}

/** Saves a report on the stream, tags and range on screen. */
export function ReportButton(): JSX.Element | null {
  const source = stream.value;
  const { busy, submit } = useAction(() => attempt(async () => source && saveReport(source)));
  if (!source) return null;
  return (
    <button
      type="button"
      class="button"
      title="Save a report on these tags and this range"
      aria-busy={busy}
      onClick={submit}
    >
      <FileText size={14} /> {busy ? 'Writing…' : 'Report'}
    </button>
  );
}

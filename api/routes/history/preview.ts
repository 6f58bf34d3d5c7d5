import type { ArchiveReader, Selection } from '../../../core/ports/archive.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import type { TagMatcher } from '../../../core/query/matcher.ts';
import { tokenize } from '../../../core/text/tokenize.ts';
import { Tokens } from '../../../core/text/tokens.ts';
import type { WirePreview } from '../../../core/wire/history.ts';
import { toWirePost } from './context.ts';

/** Somebody is typing. A stream of up to `MIN_SEARCHED` posts is still counted exactly on a busy machine. */
const SEARCH_MS = 750;
const MIN_SEARCHED = 200_000;
const EXAMPLES = 5;

/** Runs the processor's own matcher over the archive, so that the count is the one that the tag would get. */
export async function previewQuery(
  reader: ArchiveReader,
  selection: Selection,
  matcher: TagMatcher,
): Promise<WirePreview> {
  const deadline = performance.now() + SEARCH_MS;
  const tokens = new Tokens();
  const examples = { ids: [] as string[], segments: new Set<Segment>() };
  let [matches, searched, unsearched] = [0, 0, 0];
  for (const segment of selection.segments.toSorted((a, b) => b.createdAt - a.createdAt)) {
    if (searched >= MIN_SEARCHED && performance.now() > deadline) {
      unsearched += segment.rows;
      continue;
    }
    for await (const posts of reader.scan({ ...selection, segments: [segment] })) {
      searched += posts.length;
      for (const post of posts) {
        if (matcher.match(post, tokenize(post.text, tokens)).length === 0) continue;
        matches++;
        if (examples.ids.length === EXAMPLES || post.textExpired) continue;
        examples.ids.push(post.id);
        examples.segments.add(segment);
      }
    }
  }
  const chosen = { ...selection, segments: [...examples.segments], filter: { ids: examples.ids } };
  const { posts } = await reader.page(chosen, { sort: 'time', order: 'desc', limit: EXAMPLES });
  return { matches, searched, total: searched + unsearched, examples: posts.map(toWirePost) };
}

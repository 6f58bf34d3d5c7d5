import type { ArchiveReader, Selection } from '../../../core/ports/archive.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import type { Scorer, Verdict } from '../../../core/ports/scorer.ts';
import type { TagMatcher } from '../../../core/query/matcher.ts';
import { tokenize } from '../../../core/text/tokenize.ts';
import { Tokens } from '../../../core/text/tokens.ts';
import type { WirePreview } from '../../../core/wire/history.ts';
import { toWirePost } from './context.ts';
import { TowardComparison } from './toward-comparison.ts';

/** Somebody is typing. A stream of up to `MIN_SEARCHED` posts is still counted exactly on a busy machine. */
const SEARCH_MS = 750;
const MIN_SEARCHED = 200_000;
const EXAMPLES = 5;

/**
 * Runs the processor's own matcher over the archive, so that the count is the one that the tag would get.
 * `scorer` is for a query that is scored toward its target.
 */
export async function previewQuery(
  reader: ArchiveReader,
  selection: Selection,
  matcher: TagMatcher,
  scorer?: Scorer,
): Promise<WirePreview> {
  const deadline = performance.now() + SEARCH_MS;
  const tokens = new Tokens();
  const comparison = scorer && new TowardComparison(scorer);
  const examples = new Set<string>();
  const differences = new Map<string, { whole: Verdict; toward: Verdict }>();
  const segments = new Set<Segment>();
  let [matches, searched, unsearched] = [0, 0, 0];
  for (const segment of selection.segments.toSorted((a, b) => b.createdAt - a.createdAt)) {
    if (searched >= MIN_SEARCHED && performance.now() > deadline) {
      unsearched += segment.rows;
      continue;
    }
    for await (const posts of reader.scan({ ...selection, segments: [segment] })) {
      searched += posts.length;
      for (const post of posts) {
        const matched = matcher.match(post, tokenize(post.text, tokens));
        if (matched.length === 0) continue;
        matches++;
        if (post.textExpired) continue;
        if (examples.size < EXAMPLES) {
          examples.add(post.id);
          segments.add(segment);
        }
        if (!comparison || comparison.isFull) continue;
        const difference = comparison.add(post, tokens, matcher.targetsOf(post, matched)?.[0] ?? []);
        if (difference && differences.size < EXAMPLES) {
          differences.set(post.id, difference);
          segments.add(segment);
        }
      }
    }
  }
  const chosen = { ...selection, segments: [...segments], filter: { ids: [...examples, ...differences.keys()] } };
  const page = await reader.page(chosen, { sort: 'time', order: 'desc', limit: 2 * EXAMPLES });
  const posts = page.posts.map(toWirePost);
  const differing = posts.flatMap((post) => {
    const difference = differences.get(post.id);
    return difference ? { post, ...difference } : [];
  });
  return {
    matches,
    searched,
    total: searched + unsearched,
    examples: posts.filter(({ id }) => examples.has(id)),
    toward: comparison && { ...comparison.counts, examples: differing },
  };
}

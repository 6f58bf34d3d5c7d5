import type { JSX } from 'preact';
import { parseQuery } from '../../../core/query/parse.ts';
import { QueryError } from '../../../core/query/query-error.ts';
import type { WirePreview } from '../../../core/wire/history.ts';
import { streamPath } from '../api/client.ts';
import { Loaded, Problem } from '../components/panel.tsx';
import { formatCount, plural } from '../format.ts';
import { PostList, type TagScoring } from '../posts/post-list.tsx';
import { useGet } from '../state/resource.ts';
import { stream } from '../state/timeframe.ts';
import { TowardDifferences } from './toward-differences.tsx';

const EXAMPLES_SHOWN = 3;
const CONTEXT_LENGTH = 30;

export function queryProblem(query: string): QueryError | undefined {
  if (query.trim() === '') return undefined;
  try {
    parseQuery(query);
    return undefined;
  } catch (error) {
    if (error instanceof QueryError) return error;
    throw error;
  }
}

/** The posts in which scoring toward the tag makes a difference, if there are any. */
function Examples({ preview: { examples, toward }, tag }: { preview: WirePreview; tag: TagScoring }): JSX.Element {
  if (!toward?.examples.length) return <PostList posts={examples.slice(0, EXAMPLES_SHOWN)} />;
  const posts = toward.examples.map(({ post, whole, toward: { score, label } }) => ({
    ...post,
    score,
    sentiment: label,
    whole,
  }));
  return <PostList posts={posts.slice(0, EXAMPLES_SHOWN)} tag={tag} />;
}

function MatchPreview({ name, tag }: { name: string; tag: TagScoring }): JSX.Element {
  const preview = useGet<WirePreview>(streamPath(name, '/preview'), tag);
  return (
    <Loaded resource={preview}>
      {(found) => {
        const { matches, searched, total, toward } = found;
        return (
          <>
            <p role="status">
              <strong>
                {formatCount(matches)} {matches === 1 ? 'match' : 'matches'}
              </strong>{' '}
              <span class="muted">
                in {searched < total && 'the latest '}
                {plural(searched, 'post')} of “{name}”
              </span>
            </p>
            {toward && <TowardDifferences toward={toward} matches={matches} />}
            <Examples preview={found} tag={tag} />
          </>
        );
      }}
    </Loaded>
  );
}

/** Where a query is wrong, or what it matches. */
export function QueryFeedback({ query, accents, sentiment }: TagScoring): JSX.Element | null {
  const problem = queryProblem(query);
  if (!problem)
    return stream.value && query.trim() ? (
      <MatchPreview name={stream.value.name} tag={{ query, accents, sentiment }} />
    ) : null;
  const at = problem.position;
  const [fault = ' '] = query.slice(at);
  return (
    <>
      <Problem>{problem.message}</Problem>
      <p class="code query-fault" aria-hidden="true">
        {query.slice(Math.max(0, at - CONTEXT_LENGTH), at)}
        <mark class="negative">{fault}</mark>
        {query.slice(at + fault.length, at + CONTEXT_LENGTH)}
      </p>
    </>
  );
}

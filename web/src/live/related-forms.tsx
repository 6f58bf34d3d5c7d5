import type { JSX } from 'preact';
import type { TagQuery } from '../../../core/query/syntax.ts';
import type { WireRelatedForms } from '../../../core/wire/suggestions.ts';
import { streamPath } from '../api/client.ts';
import { Offers } from '../components/offers.tsx';
import { useGet } from '../state/resource.ts';
import { stream } from '../state/timeframe.ts';
import { queryProblem } from './query-feedback.tsx';

const SHOWN = 6;

interface RelatedFormsProps extends TagQuery {
  /** False while the field is ahead of `query`, when a pick would undo what was typed. */
  isCurrent: boolean;
  onPick(query: string): void;
}

function Forms({ name, query, accents, isCurrent, onPick }: RelatedFormsProps & { name: string }): JSX.Element | null {
  const found = useGet<WireRelatedForms>(streamPath(name, '/related-forms'), { query, accents, limit: SHOWN });
  const [answer, error] = [found.data.value, found.error.value];
  if (error) return <p class="muted small">Related forms could not be looked up. {error}</p>;
  if (!answer?.forms.length) return null;
  const offers = answer.forms.map(({ form, adds, query: wider }) => ({
    text: form,
    count: adds,
    disabled: !isCurrent,
    onPick: () => onPick(wider),
  }));
  return (
    <section aria-label="Related forms">
      <Offers title="Related" verb="Also match" sign="+" offers={offers} sample={answer} />
    </section>
  );
}

/** Other ways in which the stream writes the query's words, with the posts that each would add. */
export function RelatedForms(props: RelatedFormsProps): JSX.Element | null {
  const isSound = props.query.trim() !== '' && !queryProblem(props.query);
  return stream.value && isSound ? <Forms name={stream.value.name} {...props} /> : null;
}

import { toLexemes } from '../../core/query/lexemes.ts';
import { TagMatcher } from '../../core/query/matcher.ts';
import { parseQuery } from '../../core/query/parse.ts';
import type { Query, Term as QueryTerm, TagQuery } from '../../core/query/syntax.ts';
import { TokenKind } from '../../core/text/tokens.ts';
import type { RelatedForm } from '../../core/wire/suggestions.ts';
import { Capitals } from './capitals.ts';
import type { PostSample } from './post-sample.ts';
import { SIGILS, type Term, TermTally, tryParse, usualSpelling, writtenAt } from './term-tally.ts';
import { coreOf, inflectionsOf, isCompoundOf, marksOff, plainOf } from './word-forms.ts';

const MOST_SUBJECTS = 8;
const MIN_SUBJECT_LENGTH = 3;
const CANDIDATES_PER_FORM = 3;

/** The query's first term and those that `OR` joins to it. Their forms can be added without a change to its other conditions. */
function subjectsOf(query: Query): QueryTerm[] {
  if (query.type === 'and') return subjectsOf(query.operands[0]);
  const choices = query.type === 'or' ? query.operands : [query];
  return choices[0].type === 'term' ? choices.filter((choice) => choice.type === 'term') : [];
}

/** The query with the form as one more choice beside its first term. */
function withForm(query: string, form: string): string {
  if (parseQuery(query).type !== 'and') return `${query} OR ${form}`;
  const lexemes = toLexemes(query);
  const [first, next] = lexemes.slice(lexemes.findIndex(({ type }) => type !== '('));
  const choices = `${query.slice(first.position, next.position).trim()} OR ${form}`;
  return `${query.slice(0, first.position)}${next.type === 'OR' ? choices : `(${choices})`} ${query.slice(next.position)}`;
}

function isRelated(term: Term, subject: string, forms: ReadonlySet<string>, capitals: Capitals): boolean {
  const hasSigil = /^[#@$]/.test(term.key);
  const letters = plainOf(term.key.slice(hasSigil ? 1 : 0));
  if (forms.has(letters) || coreOf(letters) === coreOf(subject) || coreOf(letters) === subject) return true;
  if (!letters.includes(subject)) return false;
  if (hasSigil && isCompoundOf(letters, subject, capitals)) return true;
  // One stray `AirPort` does not make `airport` two words.
  return (hasSigil ? [...term.spellings.keys()] : [usualSpelling(term)]).some((written) => marksOff(written, forms));
}

/** Other ways in which the posts write the query's words, by how many posts each would add. */
export async function relatedForms(sample: PostSample, tag: TagQuery, limit: number): Promise<RelatedForm[]> {
  const { accents } = tag;
  const query = tag.query.trim();
  const subjects = subjectsOf(parseQuery(query))
    .map(({ atoms }) => plainOf(atoms.map(({ spelling }) => spelling).join('')))
    .filter(({ length }) => length >= MIN_SUBJECT_LENGTH)
    .slice(0, MOST_SUBJECTS);
  if (subjects.length === 0) return [];

  const [tally, capitals, matcher] = [new TermTally(), new Capitals(), new TagMatcher([{ query, accents }])];
  // Every related form holds the start of a subject's core, which spares the other words all further work.
  const starts = subjects.map((subject) => coreOf(subject).slice(0, 3).replace(/[ey]$/, ''));
  const note = (written: string, key: string): void => {
    const plain = plainOf(key);
    if (starts.some((start) => plain.includes(start))) tally.add(key, written);
  };
  await sample.visit((post, tokens) => {
    capitals.read(tokens);
    if (matcher.match(post, tokens).length > 0) return;
    for (let index = 0; index < tokens.count; index++) {
      const sigil = tokens.kinds[index] === TokenKind.Word ? '' : SIGILS[tokens.kinds[index]];
      if (sigil !== undefined) note(sigil + writtenAt(tokens, index), sigil + tokens.spelling(index));
    }
  });

  const families = subjects.map((subject) => ({ subject, forms: inflectionsOf(subject, capitals) }));
  const related = tally
    .ranked()
    .filter((term) => families.some(({ subject, forms }) => isRelated(term, subject, forms, capitals)));
  // Of a word and its hashtag or mention, the one that people write more often stays.
  const bare = (key: string): string => key.replace(/^[#@$]/, '');
  const candidates = related
    .slice(0, CANDIDATES_PER_FORM * limit)
    .filter(({ key }, at) => !related.slice(0, at).some((other) => other.key === bare(key) || bare(other.key) === key))
    .map(usualSpelling)
    .filter((form) => tryParse(form)?.type === 'term')
    .map((form) => ({ form, adds: 0, query: withForm(query, form) }))
    .filter((candidate) => tryParse(candidate.query));
  if (candidates.length === 0) return [];

  const wider = new TagMatcher(candidates.map((candidate) => ({ query: candidate.query, accents })));
  await sample.visit((post, tokens) => {
    if (matcher.match(post, tokens).length === 0)
      for (const index of wider.match(post, tokens)) candidates[index].adds++;
  });
  return candidates
    .filter(({ adds }) => adds > 0)
    .sort((a, b) => b.adds - a.adds)
    .slice(0, limit)
    .map((candidate) => ({ ...candidate, adds: sample.scale(candidate.adds) }));
}

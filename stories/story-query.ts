import { parseQuery } from '../core/query/parse.ts';
import { QueryError } from '../core/query/query-error.ts';
import { CharClass, classOf } from '../core/text/characters.ts';
import type { Corpus } from './corpus.ts';
import { commonest, spell, type Use } from './phrases.ts';
import type { Rows } from './vectors.ts';

const TERMS = 8;
const MAX_CLAUSES = 4;
const MAX_FORMS = 3;
/** A clause must raise the F-score by this much to be worth reading. */
const MIN_GAIN = 0.02;
/** Where they do equally well, two terms are safer than one against posts that are yet to come. */
const PAIR_BONUS = 0.01;
/** One text cannot show which of its words matter, so its copies are found by several together. */
const TERMS_OF_ONE_TEXT = 3;

/** The clauses, each a set of bits for one term or two, whose union best tells the story's texts from the others. */
function chooseClauses(index: Rows, texts: readonly number[], terms: readonly number[]): number[] {
  if (texts.length === 1) return [(1 << Math.min(terms.length, TERMS_OF_ONE_TEXT)) - 1];
  const held = new Uint8Array(index.width);
  const all = new Int32Array(1 << terms.length);
  for (const [bit, term] of terms.entries()) {
    for (let at = index.offsets[term]; at < index.offsets[term + 1]; at++) {
      const text = index.columns[at];
      all[held[text]]--;
      held[text] |= 1 << bit;
      all[held[text]]++;
    }
  }
  const own = new Int32Array(all.length);
  for (const text of texts) own[held[text]]++;
  const sets = [...all.keys()].filter((set) => set > 0 && all[set] > 0);
  const fScore = (clauses: number[]): number => {
    let [hits, matches] = [0, 0];
    for (const set of sets) {
      if (!clauses.some((clause) => (set & clause) === clause)) continue;
      hits += own[set];
      matches += all[set];
    }
    return (2 * hits) / (matches + texts.length);
  };
  const singles = terms.map((_, bit) => 1 << bit);
  const candidates = [...singles, ...singles.flatMap((a, at) => singles.slice(at + 1).map((b) => a | b))];
  const chosen: number[] = [];
  for (let reached = -1; chosen.length < MAX_CLAUSES; ) {
    const scores = candidates.map(
      (clause) => fScore([...chosen, clause]) + (singles.includes(clause) ? 0 : PAIR_BONUS),
    );
    const best = Math.max(...scores);
    if (best < reached + MIN_GAIN) break;
    chosen.push(candidates[scores.indexOf(best)]);
    reached = best;
  }
  return chosen;
}

/** A term's usual spellings. A bare word also matches its hashtag and its mention. */
function formsOf(corpus: Corpus, uses: readonly Use[]): string[] {
  return commonest(uses, ({ last }) => corpus.units[last])
    .filter(({ length }, at) => at === 0 || (at < MAX_FORMS && 20 * length >= uses.length))
    .map(([use]) =>
      spell(corpus, [use])
        .replace(/^[#@$]/, '')
        .replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
    );
}

/** In a script without spaces, a word that is part of another adds nothing to it. */
function allOf(parts: readonly string[]): string {
  const distinct = [...new Set(parts)];
  const isImplied = (part: string): boolean =>
    classOf(part.codePointAt(0) as number) === CharClass.Unspaced &&
    distinct.some((other) => other !== part && !other.includes(' OR ') && other.includes(part));
  return distinct.filter((part) => !isImplied(part)).join(' ');
}

function isValid(query: string): boolean {
  try {
    return Boolean(parseQuery(query));
  } catch (error) {
    if (error instanceof QueryError) return false;
    throw error;
  }
}

/** A tag query for a story. `uses` has its terms, the most telling first, and `index` all the texts of each term. */
export function storyQuery(
  { corpus, index, tagQuery }: { corpus: Corpus; index: Rows; tagQuery?: string },
  texts: readonly number[],
  uses: Map<number, Use[]>,
): string {
  const leading = [...uses].filter(([, { length }]) => length > 0).slice(0, TERMS);
  const terms = leading.map(([term]) => term);
  const anyOf = (parts: string[]): string => (parts.length > 1 ? `(${parts.join(' OR ')})` : parts[0]);
  const clauses = chooseClauses(index, texts, terms).flatMap((clause) => {
    const parts = leading.filter((_, bit) => clause & (1 << bit)).map(([, ofTerm]) => formsOf(corpus, ofTerm));
    return parts.length === 1 ? parts[0] : [allOf(parts.map(anyOf))];
  });
  const alone = clauses.map((clause) => (clauses.length > 1 && clause.includes(' ') ? `(${clause})` : clause));
  if (tagQuery === undefined || tagQuery.trim() === '*') return alone.join(' OR ');
  const within = `${/\s/.test(tagQuery) ? `(${tagQuery})` : tagQuery} ${anyOf(alone)}`;
  // The tag's query may already be as long as one can be.
  return isValid(within) ? within : alone.join(' OR ');
}

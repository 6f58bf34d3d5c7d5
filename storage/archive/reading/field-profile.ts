import { toIso } from '../../../core/time.ts';
import type { FieldProfile } from '../../../core/wire/summaries.ts';
import { COLUMNS } from '../columns.ts';

const KIND_BY_TYPE: Record<string, FieldProfile['kind']> = {
  VARCHAR: 'text',
  'VARCHAR[]': 'list',
  BIGINT: 'number',
  DOUBLE: 'number',
  BOOLEAN: 'boolean',
  'TIMESTAMP WITH TIME ZONE': 'time',
};

const FIELDS = COLUMNS.filter(({ name }) => name !== 'stream').map(({ name, type }) => ({
  field: name,
  kind: KIND_BY_TYPE[type],
}));

type Figures = Pick<FieldProfile, 'filled' | 'distinct'> & Record<'min' | 'mean' | 'max', number | null>;
const UNFILLED: Figures = { filled: 0, distinct: 0, min: null, mean: null, max: null };

function figuresQuery(posts: string, field: string, kind: FieldProfile['kind']): string {
  const value = `"${field}"`;
  const measure = {
    text: `length(${value})`,
    list: `len(${value})`,
    number: value,
    boolean: `${value}::INTEGER`,
    time: `epoch_ms(${value})`,
  }[kind];
  const isFilled = kind === 'text' || kind === 'list' ? 'measure > 0' : 'measure IS NOT NULL';
  // A 64-bit hash stands in for each value, so that counting distinct texts does not hold them all.
  return `SELECT count(*) AS filled, count(DISTINCT key) AS distinct,
      min(measure) AS min, avg(measure) AS mean, max(measure) AS max
    FROM (SELECT ${measure} AS measure, hash(${value}) AS key FROM ${posts}) WHERE ${isFilled}`;
}

/** One field at a time, which bounds memory and lets other queries in between. */
export async function profileFields(
  posts: string,
  rows: <Row>(sql: string) => Promise<Row[]>,
): Promise<FieldProfile[]> {
  const sparse = FIELDS.filter(({ field }) => !['id', 'time', 'text'].includes(field));
  const counters = sparse.map(({ field }) => `count("${field}") AS "${field}"`);
  const [counts] = await rows<Record<string, number>>(`SELECT count(*) AS total, ${counters.join(', ')} FROM ${posts}`);
  const profiles: FieldProfile[] = [];
  for (const { field, kind } of FIELDS) {
    const [figures] = counts[field] === 0 ? [UNFILLED] : await rows<Figures>(figuresQuery(posts, field, kind));
    const [min, mean, max] = [figures.min, figures.mean, figures.max].map((figure) =>
      kind === 'time' && figure !== null ? toIso(Math.round(figure)) : figure,
    );
    profiles.push({ field, kind, ...figures, empty: counts.total - figures.filled, min, mean, max });
  }
  return profiles;
}

import { LIMITS } from '../../../core/base/limits.ts';
import { toIso } from '../../../core/base/time.ts';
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

/** Up to this size a query leaves a core idle for much of its time, and two fit in memory. */
const POSTS_FOR_TWO_AT_ONCE = 2_000_000;

type Figures = Pick<FieldProfile, 'filled' | 'distinct'> & Record<'min' | 'mean' | 'max', number | null>;

function figuresQuery(posts: string, field: string, kind: FieldProfile['kind'], isUnique: boolean): string {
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
  return `SELECT count(*) AS filled, count(${isUnique ? '*' : 'DISTINCT key'}) AS distinct,
      min(measure) AS min, avg(measure) AS mean, max(measure) AS max
    FROM (SELECT ${measure} AS measure, hash(${value}) AS key FROM ${posts}) WHERE ${isFilled}`;
}

/** Field by field, which bounds memory and lets other queries in between. */
export async function profileFields(
  postsFor: (field: string) => string,
  total: number,
  rows: <Row>(sql: string) => Promise<Row[]>,
): Promise<FieldProfile[]> {
  const profiles: FieldProfile[] = [];
  const waiting = FIELDS.entries();
  async function profileWaiting(): Promise<void> {
    for (const [index, { field, kind }] of waiting) {
      // The processor has already dropped repeated ids, as far back as it remembers them.
      const isUnique = field === 'id' && total <= LIMITS.rememberedIds;
      const [figures] = await rows<Figures>(figuresQuery(postsFor(field), field, kind, isUnique));
      const [min, mean, max] = [figures.min, figures.mean, figures.max].map((figure) =>
        kind === 'time' && figure !== null ? toIso(Math.round(figure)) : figure,
      );
      profiles[index] = { field, kind, ...figures, empty: total - figures.filled, min, mean, max };
    }
  }
  await Promise.all(Array.from({ length: total <= POSTS_FOR_TWO_AT_ONCE ? 2 : 1 }, profileWaiting));
  return profiles;
}

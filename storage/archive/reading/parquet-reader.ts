import { messageOf, TagpulseError } from '../../../core/base/errors.ts';
import type { ArchiveReader, PageRequest, RisingPeriod, Selection } from '../../../core/ports/archive.ts';
import type { DaySummary } from '../../../core/wire/summaries.ts';
import type { Engine, Statement } from '../engine.ts';
import type { ArchiveLayout } from '../layout.ts';
import { scanPart, scanSample } from '../scan.ts';
import { profileFields } from './field-profile.ts';
import { type PostRow, toArchivedPost } from './post-row.ts';
import {
  authorsQuery,
  daysQuery,
  entriesQuery,
  hashtagsQuery,
  languagesQuery,
  type PageEntry,
  pageQuery,
  topicsQuery,
} from './queries.ts';
import { selectionSql, textValue } from './selection-sql.ts';

type Hashtags = Awaited<ReturnType<ArchiveReader['hashtags']>>;

async function requireZone(engine: Engine, timezone: string): Promise<void> {
  try {
    await engine.run({ sql: `SELECT timezone(${textValue(timezone)}, now())` });
  } catch (error) {
    if (!/time ?zone/i.test(messageOf(error))) throw error;
    throw new TagpulseError('invalid_request', `"${timezone}" is not a time zone. Use a name such as Europe/Paris.`);
  }
}

export function parquetReader(layout: ArchiveLayout, engine: Engine): ArchiveReader {
  function statement(selection: Selection, query = (posts: string): string => posts): Required<Statement> {
    const files = selection.parts.map((part) => layout.fileOf(part));
    return { sql: query(selectionSql(files, selection)), files, signal: selection.signal };
  }

  function rows<Row>(selection: Selection, query: (posts: string) => string): Promise<Row[]> {
    return engine.rows(statement(selection, query));
  }

  async function count(selection: Selection): Promise<number> {
    return (await rows<{ count: number }>(selection, (posts) => `SELECT count(*) AS count FROM ${posts}`))[0].count;
  }

  return {
    count,

    async page(selection: Selection, request: PageRequest) {
      if (selection.parts.length === 0) return { posts: [] };
      // With the likeliest parts first, DuckDB can skip the rest.
      const direction = request.order === 'asc' ? 1 : -1;
      const parts = selection.parts.toSorted((a, b) => direction * (a.lastTime - b.lastTime));
      const search = statement({ ...selection, parts }, (posts) => pageQuery(posts, request));
      const found = await engine.rows<PageEntry>(search);
      const entries = found.slice(0, request.limit);
      if (entries.length === 0) return { posts: [] };
      const read = await engine.rows<PostRow>({ ...search, sql: entriesQuery(search.files, entries) });
      const byPlace = new Map(read.map(({ place, ...row }) => [place, row]));
      return {
        posts: entries.map(({ file, row }) => toArchivedPost(byPlace.get(`${file}:${row}`) as PostRow)),
        next: found.length > entries.length ? entries[entries.length - 1].position : undefined,
      };
    },

    async *scan(selection: Selection) {
      for (const part of selection.parts)
        yield* scanPart(engine, statement({ ...selection, parts: [part] }), part.rows);
    },

    sample: (selection, oneIn) => scanSample(engine, statement(selection), oneIn),

    async hashtags(selection: Selection, period: RisingPeriod | undefined, limit: number) {
      return (await rows<Hashtags>(selection, (posts) => hashtagsQuery(posts, period, limit)))[0];
    },

    async days(selection: Selection, timezone: string) {
      await requireZone(engine, timezone);
      return rows<DaySummary>(selection, (posts) => daysQuery(posts, timezone));
    },

    topics: (selection, limit) => rows(selection, (posts) => topicsQuery(posts, limit)),
    authors: (selection, by, limit) => rows(selection, (posts) => authorsQuery(posts, by, limit)),
    languages: (selection, limit) => rows(selection, (posts) => languagesQuery(posts, limit)),

    async fields(selection: Selection) {
      const source = statement(selection);
      return profileFields(source.sql, await count(selection), (sql) => engine.rows({ ...source, sql }));
    },
  };
}

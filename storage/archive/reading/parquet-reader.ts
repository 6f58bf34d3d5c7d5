import { messageOf, TagpulseError } from '../../../core/errors.ts';
import type { ArchiveReader, PagePosition, PageRequest, RisingPeriod, Selection } from '../../../core/ports/archive.ts';
import type { DaySummary } from '../../../core/wire/summaries.ts';
import type { Engine, Statement } from '../engine.ts';
import type { ArchiveLayout } from '../layout.ts';
import { scanPosts } from '../scan.ts';
import { profileFields } from './field-profile.ts';
import { type PostRow, toArchivedPost } from './post-row.ts';
import { authorsQuery, daysQuery, hashtagsQuery, languagesQuery, pageQuery, topicsQuery } from './queries.ts';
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
  function statement(selection: Selection, query: (posts: string) => string): Statement {
    const files = selection.parts.map((part) => layout.fileOf(part));
    return { sql: query(selectionSql(files, selection)), files, signal: selection.signal };
  }

  function rows<Row>(selection: Selection, query: (posts: string) => string): Promise<Row[]> {
    return engine.rows(statement(selection, query));
  }

  return {
    async count(selection: Selection) {
      const [{ count }] = await rows<{ count: number }>(selection, (posts) => `SELECT count(*) AS count FROM ${posts}`);
      return count;
    },

    async page(selection: Selection, request: PageRequest) {
      const found = await rows<PostRow>(selection, (posts) => pageQuery(posts, request));
      const posts = found.slice(0, request.limit).map(({ sortKey, ...row }) => toArchivedPost(row));
      if (found.length <= request.limit) return { posts };
      const { sortKey, time, id } = found[request.limit - 1];
      return { posts, next: [sortKey, time, id] as PagePosition };
    },

    scan(selection: Selection, oneIn = 1) {
      const sample = oneIn > 1 ? `AND hash(id) % ${oneIn} = 0` : '';
      return scanPosts(
        engine,
        statement(selection, (posts) => `${posts} ${sample}`),
      );
    },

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

    fields(selection: Selection) {
      const source = statement(selection, (posts) => posts);
      return profileFields(source.sql, (sql) => engine.rows({ ...source, sql }));
    },
  };
}

import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { silentLogger } from '../../../core/ports/logger.ts';
import { Engine } from '../../../storage/archive/engine.ts';
import { ArchiveLayout } from '../../../storage/archive/layout.ts';
import { openArchive } from '../../../storage/archive/open-archive.ts';
import { Flusher } from '../../../stream-processor/history/flush.ts';
import { replaceParts } from '../../../stream-processor/history/leader-context.ts';
import { openPipeline } from '../../stream-processor/history/pipeline.ts';
import { openAdapters } from '../../support/adapters.ts';
import { tempDir } from '../../support/cli.ts';
import { madeUpPosts, outsideQuery } from '../../support/history.ts';

async function openWithPart(options = {}, posts = madeUpPosts(10)) {
  const pipeline = await openPipeline('embedded', options);
  const term = await pipeline.takeTerm();
  await pipeline.count('one', posts);
  while (await new Flusher(term).flush());
  const [part] = await pipeline.partsOf('one');
  const ask = async (sql) =>
    JSON.parse(await pipeline.sql.run(sql, async () => ({ parts: [part], deletions: [] }), term.signal)).rows;
  return { ...pipeline, term, part, ask, file: join(pipeline.folder, '_parts/one', part.name) };
}

test('refuses a part of a newer format', async () => {
  const { file, posts, ask, writer, part } = await openWithPart();
  await outsideQuery(`COPY (SELECT 1 AS id) TO '${file}' (FORMAT parquet, KV_METADATA {tagpulse_format: '2'})`);
  for (const use of [() => posts('one'), () => ask('FROM posts'), () => writer.merge([part])]) {
    await expect(use()).rejects.toMatchObject({ code: 'newer_format' });
  }
});

test('refuses a folder of a newer format', async () => {
  const folder = tempDir();
  mkdirSync(join(folder, 'v2'));
  await expect(openArchive({ folder })).rejects.toMatchObject({ code: 'newer_format' });
});

test('names a missing file rather than answer without it', async () => {
  const { file, reader, select, ask } = await openWithPart();
  rmSync(file);
  await expect(reader.count(await select('one'))).rejects.toThrow(`${file} is missing`);
  await expect(ask('FROM posts')).rejects.toThrow(`${file} is missing`);
});

test('publishes a replaced part again when the store goes back to it', async () => {
  const { term, part, writer, files } = await openWithPart();
  const merged = await writer.merge([part]);
  await replaceParts(term, [part], [merged]);
  await writer.tidy();
  expect(files('v1/one')).toEqual([`${merged.name}.parquet`]);
  await replaceParts(term, [merged], [part]);
  await writer.tidy();
  expect(files('v1/one')).toEqual([`${part.name}.parquet`]);
});

test('keeps the files of a store that was emptied', async () => {
  const { folder, file } = await openWithPart();
  const { store } = await openAdapters('embedded');
  const warnings = [];
  const logger = { ...silentLogger, warn: (message) => warnings.push(message) };
  await (await openArchive({ folder, store, logger, graceMs: 0 })).writer.tidy();
  expect(existsSync(file)).toBe(true);
  expect(warnings).toEqual([expect.stringContaining(file)]);
});

test('finishes an export whose parts were deleted meanwhile', async () => {
  const { exporter, select, term, part, writer, files } = await openWithPart({ graceMs: 0 }, madeUpPosts(5000));
  let exported = 0;
  for await (const posts of exporter.posts(await select('one'))) {
    exported += posts.length;
    await replaceParts(term, [part], []);
    await writer.tidy();
  }
  expect([exported, files('_scratch')]).toEqual([5000, []]);
});

test('works in a folder whose name means something to SQL, globs or Hive', async () => {
  const { posts, ask } = await openWithPart({ subfolder: "it's [mine]/stream=two" });
  expect(await posts('one')).toHaveLength(10);
  expect(await ask('SELECT stream, count(*) FROM posts GROUP BY 1')).toEqual([['one', 10]]);
});

test('fails, and does not just stop, when a streamed query breaks off', async () => {
  const engine = new Engine(new ArchiveLayout(tempDir()), {});
  const sql = "SELECT if(n < 900000, n, error('late')) FROM range(1000000) t(n)";
  const read = async () => {
    for await (const chunk of engine.chunks({ sql })) expect(chunk.rowCount).toBeGreaterThan(0);
  };
  await expect(read()).rejects.toThrow(/late|part of the way/);
  await engine.close();
});

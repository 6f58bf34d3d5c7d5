import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runCli } from '../../support/cli.ts';
import { startService } from '../../support/service.ts';

let service: Awaited<ReturnType<typeof startService>>;
const ask = (sql) => service.request('POST', '/api/sql', { sql });
const rowsOf = async (sql) => (await service.call('POST', '/api/sql', { sql })).rows;

beforeAll(async () => {
  service = await startService({
    shared: true,
    args: ['--sql-memory', '64', '--sql-rows', '5000', '--sql-timeout', '60s'],
  });
  await service.send('notes', [
    { id: '1500000000000000001', time: '2015-02-24T11:35:52.123-08:00', text: '=1+1 \u001b[31m' },
    { id: '1500000000000000002', time: '0001-01-01T00:00:00Z', text: 'old' },
  ]);
  await service.archived();
  writeFileSync(join(service.dataDir, 'private.csv'), 'a\nkept out\n');
});
afterAll(() => service.dispose());

test('returns big integers and times intact, and ordinary numbers as numbers', async () => {
  const { body } = await ask(`SELECT id, id::BIGINT AS big, time, count(*) OVER () AS posts, 1.25 AS small,
    12345678901234567890.12 AS wide, TIMESTAMP '1969-12-31 23:59:59.999999' AS fine, [time::DATE] AS days,
    {n: 2::HUGEINT} AS nested, 1e999 AS endless FROM posts ORDER BY id; -- a comment`);
  expect(body.columns.slice(0, 4)).toEqual(['id', 'big', 'time', 'posts']);
  expect(body.rows[0]).toEqual([
    ...['1500000000000000001', '1500000000000000001', '2015-02-24T19:35:52.123Z', 2, 1.25, '12345678901234567890.12'],
    ...['1969-12-31T23:59:59.999999Z', ['2015-02-24'], { n: 2 }, 'Infinity'],
  ]);
  expect(body.rows[1][2]).toBe('0001-01-01T00:00:00.000Z');
});

test('lists the columns that the table has, with examples that run', async () => {
  const { columns, examples } = await service.get('/api/sql/schema');
  expect((await rowsOf('DESCRIBE posts')).map((row) => row.slice(0, 2))).toEqual(columns.map((c) => [c.name, c.type]));
  for (const { sql } of examples) expect((await ask(sql)).status).toBe(200);
});

test('refuses whatever is not one query over the posts', async () => {
  const folder = join(service.dataDir, 'archive/_parts/notes');
  const [part, outside, written] = [readdirSync(folder)[0], '../../../private.csv', 'copy.csv'].map((n) =>
    join(folder, n),
  );
  const statements = [
    `COPY posts TO '${written}'`,
    `COPY (SELECT 1) TO '${part}' (USE_TMP_FILE false)`,
    `SELECT 1; COPY posts TO '${written}'`,
    `EXPLAIN ANALYZE COPY posts TO '${written}'`,
    `ATTACH '${written}' AS other`,
    `FROM '${outside}'`,
    `SELECT (SELECT content FROM read_text('${outside}'))`,
    `WITH raw AS (FROM read_parquet('${part}')) FROM raw`,
    "FROM query('FROM posts')",
    'DROP VIEW posts',
    'SET enable_external_access = true',
    'LOAD json',
    '',
  ];
  for (const [index, { status, body }] of (await Promise.all(statements.map(ask))).entries()) {
    expect([status, body.error?.code], statements[index]).toEqual([400, 'invalid_sql']);
  }
  expect(existsSync(written)).toBe(false);
  expect(await rowsOf('SELECT count(*) FROM posts')).toEqual([[2]]);
});

test.each([
  ['SELEC 1', /syntax error/],
  ['SELECT mood FROM posts', /"mood" not found/],
  ['FROM range(5001)', /limit of 5000 rows/],
  ["SELECT repeat('x', 10000) FROM range(5000)", /limit of 32 MB|memory limit/],
  ['SELECT count(DISTINCT n) FROM range(100000000) t(n)', /memory limit of 64 MB/],
  ["SELECT length(repeat('x', 1000000000 + n)) FROM range(1) t(n)", /memory limit of 64 MB/],
  ["SELECT if(n < 9e6, n, error('too late')) FROM range(10000000) t(n) WHERE n % 2048 = 0", /too late/],
])('says what is wrong with %s', async (sql, message) => {
  const { status, body } = await ask(sql);
  expect(body.error?.message).toMatch(message);
  expect(status).toBeLessThan(500);
});

test('ends a query at the time limit, and counts posts meanwhile', async () => {
  const limited = await startService({ args: ['--sql-timeout', '2s'] });
  const heavy = limited.request('POST', '/api/sql', { sql: 'SELECT sum(hash(n)) FROM range(1000000000000) t(n)' });
  await limited.createTag('tea');
  await limited.send('notes', [{ text: 'tea' }]);
  await limited.counted();
  expect(await limited.windows('notes', 'tea')).toHaveLength(1);
  expect((await heavy).body.error).toEqual({ code: 'timeout', message: expect.stringContaining('time limit of 2 s') });
});

test.each([
  ['table', 'text        big\n=1+1  [31m  -1500000000000000001\n'],
  ['csv', "text,big\n'=1+1 \u001b[31m,-1500000000000000001\n"],
  ['jsonl', '{"text":"=1+1 \\u001b[31m","big":"-1500000000000000001"}\n'],
])('the command prints rows as %s', async (format, stdout) => {
  const input = 'SELECT text, -id::BIGINT AS big FROM posts ORDER BY id LIMIT 1';
  expect(await runCli(['sql', '-', '--url', service.url, '--format', format], { input })).toMatchObject({
    code: 0,
    stdout,
  });
});

test("the command passes on the service's reason", async () => {
  const result = await runCli(['sql', 'DELETE FROM posts', '--url', service.url]);
  expect(result).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('one SELECT') });
});

test('the command says what to do when no service runs', async () => {
  const stopped = await startService();
  await stopped.stop();
  const result = await runCli(['sql', 'SELECT 1', '--url', stopped.url]);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('tagpulse serve') });
});

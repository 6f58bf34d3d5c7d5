import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { COLUMNS } from '../../../storage/archive/columns.ts';
import { read } from './support.ts';

async function parquetOf(select, compression = 'snappy') {
  const folder = await mkdtemp(join(tmpdir(), 'tagpulse-parquet-'));
  const instance = await DuckDBInstance.create();
  try {
    const path = join(folder, 'posts.parquet');
    await (await instance.connect()).run(`COPY (${select}) TO '${path}' (COMPRESSION ${compression})`);
    return await readFile(path);
  } finally {
    instance.closeSync();
    await rm(folder, { recursive: true });
  }
}

const many = (rows) => `SELECT i AS id, 'post number ' || i AS text FROM range(${rows}) rows(i)`;

test("an archive's posts come back with their own fields, and without Tagpulse's scores", async () => {
  const row = (values) => COLUMNS.map(({ name, type }) => `(${values[name] ?? 'NULL'})::${type} AS "${name}"`).join();
  const common = { stream: `'live'`, time: `'2025-03-14 10:15:00.123+01'`, sentiment: `'positive'`, model: `'m'` };
  const full = {
    id: `'a'`,
    text: `'R&amp;D <br> cafÃ©'`,
    hashtags: `['tea']`,
    tags: `['t']`,
    likes: 3,
    isRepost: true,
  };
  const bytes = await parquetOf(
    `SELECT ${row({ ...common, ...full })} UNION ALL SELECT ${row({ ...common, id: `'b'` })}`,
  );
  const time = '2025-03-14T09:15:00.123Z';
  expect((await read(bytes, { timezone: 'Asia/Tokyo' })).posts).toEqual([
    { id: 'a', time, text: 'R&amp;D <br> cafÃ©', hashtags: ['tea'], likes: 3, isRepost: true },
    { id: 'b', time, text: '' },
  ]);
});

test.each(['zstd', 'gzip', 'brotli'])(
  'long ids, nested columns and bytes are read from %s pages',
  async (compression) => {
    const bytes = await parquetOf(
      `SELECT 1500000000000000001 AS tweet_id, TIMESTAMP_NS '2025-03-14 09:15:00' AS created_at,
      encode('café') AS body, {'username': 'kim'} AS author, 'NaN'::DOUBLE AS likes`,
      compression,
    );
    expect((await read(gzipSync(bytes))).posts).toEqual([
      { id: '1500000000000000001', time: '2025-03-14T09:15:00.000Z', text: 'café', author: 'kim' },
    ]);
  },
);

test('pictures do not keep the texts from being read', async () => {
  const { texts, warnings } = await read(
    await parquetOf(`SELECT 'hi' AS text, unhex('ffd8') AS "a ""b"" c", {'bytes': unhex('ffd8')} AS image`),
  );
  expect(texts).toEqual(['hi']);
  expect(warnings).toEqual([expect.stringMatching(/"image" holds binary data/)]);
});

test('all rows come in order, each with its number for a line', async () => {
  const { ids, lines } = await read(await parquetOf(many(5000)));
  expect(ids).toEqual(Array.from({ length: 5000 }, (_, row) => `${row}`));
  expect(lines.at(-1)).toBe(5000);
});

test.each([
  [many(5000), { unpackedLimit: 1000 }, /unpacks to more than/],
  [`SELECT repeat('tea ', 500) AS text FROM range(5000)`, { unpackedLimit: 100_000 }, /unpacks to more than/],
  [`SELECT 'hi' AS text, ${Array.from({ length: 2001 }, (_, at) => `1 AS c${at}`)}`, {}, /more than 2000 columns/],
  [`SELECT 'hi' AS text, ${'struct_pack(a := '.repeat(66)}1${')'.repeat(66)} AS deep`, {}, /nested more than 64/],
  [many(0), {}, /no rows/],
])('a file past a limit is refused with the cause (%#)', async (select, options, message) => {
  await expect(read(await parquetOf(select), options)).rejects.toThrow(message);
});

test('a damaged file is refused, not read in part', async () => {
  const bytes = await parquetOf(many(130_000));
  await expect(read(bytes.subarray(0, -20))).rejects.toThrow(/Parquet data is damaged/);
  await expect(read(bytes.fill(0xff, Math.floor(bytes.length * 0.9), bytes.length - 2000))).rejects.toThrow(
    /Parquet data is damaged/,
  );
});

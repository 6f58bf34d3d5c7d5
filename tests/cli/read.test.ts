import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { jsonLines, runCli, tempDir } from '../support/cli.ts';

const CSV = 'id,date,text\n1,Tue May 12 23:30:00 PDT 2009,one\n2,never,"bad, row"\n1,2009-05-13 06:30,one\n';

test("prints the posts of several inputs in order, whatever the host's zone, and accounts for every row", async () => {
  const cwd = tempDir();
  writeFileSync(join(cwd, 'first.dat'), gzipSync(CSV));
  const { code, stdout, stderr } = await runCli(['read', 'first.dat', '-', '--rejects', 'bad.csv'], {
    cwd,
    input: '{"id":"x","text":"two"}',
    env: { TZ: 'Asia/Tokyo' },
  });
  expect(code).toBe(0);
  expect(jsonLines(stdout)).toEqual([
    { id: '1', time: '2009-05-13T06:30:00.000Z', text: 'one' },
    { id: '1', time: '2009-05-13T06:30:00.000Z', text: 'one' },
    { id: 'x', time: null, text: 'two' },
  ]);
  expect(stderr).toContain('id = id, time = date, text = text');
  expect(stderr).toContain('first.dat: line 3 rejected: "never" is not a date');
  expect(stderr).toContain('4 rows read = 2 accepted + 1 duplicates + 1 rejected');
  expect(readFileSync(join(cwd, 'bad.csv'), 'utf8')).toBe(
    'file,line,reason,row\nfirst.dat,3,"""never"" is not a date","2,never,""bad, row"""\n',
  );
});

test('joins the columns that a repeated --text-column names', async () => {
  const args = ['read', '-', '--text-column', 'b', '--text-column', 'a, too'];
  const { stdout } = await runCli(args, { input: 'id,"a, too",b\n1,one,two\n' });
  expect(jsonLines(stdout)).toEqual([{ id: '1', time: null, text: 'two\n\none' }]);
});

test.each([
  [['in.csv', 'missing.csv'], 1, 'missing.csv: there is no such file'],
  [['in.csv', '--time-column', 'text'], 1, 'No row could be read'],
  [['in.csv', '--timezone', 'Mars'], 2, 'not a time zone'],
  [['in.csv', '--rejects', 'in.csv'], 2, 'would overwrite the input'],
])('read %j fails with its cause and prints no post', async (args, code, message) => {
  const cwd = tempDir();
  writeFileSync(join(cwd, 'in.csv'), CSV);
  expect(await runCli(['read', ...args], { cwd })).toEqual({
    code,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(readFileSync(join(cwd, 'in.csv'), 'utf8')).toBe(CSV);
});

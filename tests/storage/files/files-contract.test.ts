import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MB } from '../../../core/base/limits.ts';
import { FolderFiles } from '../../../storage/files/folder-files.ts';
import { tempDir } from '../../support/cli.ts';
import { describeWithS3, newS3Place, openS3Files } from '../../support/s3.ts';

const TEA = Buffer.from('tea');

/** `open` gives two adapters on the same files, as two processes would have, and the first one's data folder. */
function contract(open) {
  it.each([0, 3, 17 * MB])('takes over a file of %i bytes, which another process can read and hold', async (size) => {
    const { files, other, dataDir } = await open();
    const [path, content] = [join(dataDir, 'unfinished'), randomBytes(size)];
    writeFileSync(path, content);
    await files.put('uploads/a', path);
    expect(existsSync(path)).toBe(false);
    for (const reader of [other, files]) {
      const { paths } = await reader.hold(['uploads/a']);
      expect(readFileSync(paths[0]).equals(content)).toBe(true);
      expect((await reader.read('uploads/a')).equals(content)).toBe(true);
    }
  });

  it('holds in the order of the keys, with a path that does not exist for a missing file', async () => {
    const { files, other } = await open();
    for (const name of ['a', 'b']) await files.write(`x/${name}/same`, Buffer.from(name));
    const { paths, release } = await other.hold(['x/b/same', 'x/none', 'x/a/same', 'x/b/same']);
    expect(paths.map((path) => existsSync(path) && readFileSync(path, 'utf8'))).toEqual(['b', false, 'a', 'b']);
    release();
    expect(await other.read('x/none')).toBeUndefined();
    await files.write('x/none', TEA);
    expect(await other.read('x/none')).toEqual(TEA);
  });

  it('lists what is under a prefix, at any depth and with any name', async () => {
    const { files, other } = await open();
    const keys = ['a/1', 'a/b/c/2', 'a/é &+%=?#.parquet'];
    for (const key of [...keys, 'ab/3']) await files.write(key, TEA);
    const listed = (await other.list('a/')).sort((a, b) => (a.key < b.key ? -1 : 1));
    expect(listed).toEqual(keys.map((key) => ({ key, bytes: 3, modifiedAt: expect.closeTo(Date.now(), -6) })));
    expect(await other.read(keys[2])).toEqual(TEA);
    expect(await other.list('none/')).toEqual([]);
  });

  it('removes files, and takes a missing one as removed', async () => {
    const { files, other } = await open();
    for (const key of ['a/1', 'a/2']) await files.write(key, TEA);
    await files.remove(['a/1', 'a/none']);
    expect([await files.read('a/1'), await other.read('a/1')]).toEqual([undefined, undefined]);
    expect(await other.list('a/')).toMatchObject([{ key: 'a/2' }]);
  });

  it('answers a ping, and says why a file cannot be taken over', async () => {
    const { files, dataDir } = await open();
    await files.ping();
    const failure = { code: 'unavailable', canRetry: true, cause: { code: 'ENOENT' } };
    await expect(files.put('a/1', join(dataDir, 'none'))).rejects.toMatchObject(failure);
  });
}

describe('files in a folder', () =>
  contract((dataDir = tempDir()) => ({ files: new FolderFiles(dataDir), other: new FolderFiles(dataDir), dataDir })));

describeWithS3('files in S3', () =>
  contract(async (dataDir = tempDir(), place = newS3Place()) => ({
    files: await openS3Files(place, { dataDir }),
    other: await openS3Files(place),
    dataDir,
  })),
);

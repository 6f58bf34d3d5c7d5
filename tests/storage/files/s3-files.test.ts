import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { sideBySide } from '../../../core/async/side-by-side.ts';
import { MB } from '../../../core/base/limits.ts';
import { MINUTE } from '../../../core/base/time.ts';
import { tempDir } from '../../support/cli.ts';
import { describeWithS3, newS3Place, openS3Files, startS3Relay } from '../../support/s3.ts';

const CONTENT = Buffer.alloc(MB, 'tea');

/** The names of the copies on a data folder's disk. */
function copiesIn(dataDir) {
  try {
    const names = readdirSync(join(dataDir, 'cache'), { recursive: true }).map((path) => basename(path));
    return names.filter((name) => /^[a-z]$/.test(name)).sort();
  } catch (error) {
    if (error.code === 'ENOENT') return copiesIn(dataDir);
    throw error;
  }
}

/** A bucket with the files `x/a` to `x/d`, and an adapter with room for three of them, behind a relay. */
async function setUp(options = {}) {
  const [place, relay, dataDir] = [newS3Place(), await startS3Relay(), tempDir()];
  const other = await openS3Files(place);
  for (const name of 'abcd') await other.write(`x/${name}`, CONTENT);
  const files = await openS3Files(place, { endpoint: relay.endpoint, dataDir, cacheBytes: 3 * MB, ...options });
  const hold = (names, signal) =>
    files.hold(
      [...names].map((name) => `x/${name}`),
      signal,
    );
  const downloads = () => relay.requests.flatMap((line) => /^GET .*\/x\/(\w)/.exec(line)?.[1] ?? []).join('');
  return { files, other, place, relay, dataDir, hold, downloads, copies: () => copiesIn(dataDir).join('') };
}

afterEach(() => vi.useRealTimers());

describeWithS3('the cache of files in S3', () => {
  it('makes room by dropping the least recently used, but never a held file', async () => {
    const { hold, copies, downloads } = await setUp();
    await hold('a');
    for (const name of 'bcbd') (await hold(name)).release();
    expect([copies(), downloads()]).toEqual(['abd', 'abcd']);
  });

  it('refuses a hold that cannot fit before it downloads or drops anything', async () => {
    const { hold, copies, downloads } = await setUp();
    (await hold('a')).release();
    const message = expect.stringMatching(/needs 4 MB.*has 3 MB.*--cache-size/);
    await expect(hold('abcd')).rejects.toMatchObject({ code: 'limit_reached', message });
    expect([copies(), downloads()]).toEqual(['a', 'a']);
    await hold('bcd');
    expect(copies()).toBe('bcd');
  });

  it('lets a hold wait for room that others have, but not for ever', async () => {
    const { hold, relay, copies } = await setUp();
    const first = await hold('ab');
    await expect(hold('cd')).rejects.toThrow(/in use.*--cache-size/);
    relay.requests.length = 0;
    const second = hold('cd');
    await expect.poll(() => relay.requests).toHaveLength(2);
    first.release();
    first.release();
    await second;
    expect(copies()).toMatch(/^[ab]cd$/);
  });

  it('downloads once for holds at the same time, even if the first gives up', async () => {
    const { hold, downloads } = await setUp();
    const leaving = new AbortController();
    const [first, ...others] = [hold('a', leaving.signal), hold('a'), hold('a')];
    leaving.abort(new Error('left'));
    await expect(first).rejects.toThrow('left');
    for (const { paths } of await Promise.all(others)) expect(readFileSync(paths[0]).equals(CONTENT)).toBe(true);
    expect(downloads()).toBe('a');
  });

  it('has what was put, written or read, also while S3 is down', async () => {
    const { files, relay, dataDir, hold } = await setUp();
    writeFileSync(join(dataDir, 'unfinished'), 'put');
    await files.put('x/p', join(dataDir, 'unfinished'));
    await files.write('x/w', Buffer.from('written'));
    await files.read('x/a');
    relay.set('down');
    expect((await hold('pwa')).paths.map((path) => readFileSync(path).length)).toEqual([3, 7, MB]);
    expect(String(await files.read('x/w'))).toBe('written');
  });

  it('reads and writes files that are larger than it is', async () => {
    const { files, copies } = await setUp({ cacheBytes: MB / 2 });
    await files.write('x/w', CONTENT);
    expect([(await files.read('x/w')).length, copies()]).toEqual([MB, '']);
  });

  it('never shows half of a download', async () => {
    const { files, relay, hold, copies } = await setUp();
    relay.set('truncating');
    await expect(hold('abc')).rejects.toMatchObject({ code: 'unavailable' });
    await expect(files.read('x/a')).rejects.toMatchObject({ code: 'unavailable' });
    await expect.poll(copies).toBe('');
    relay.set('up');
    for (const path of (await hold('abd')).paths) expect(readFileSync(path).equals(CONTENT)).toBe(true);
  });

  it('drops a copy when another host has removed its file, and a held one on its release', async () => {
    vi.useFakeTimers({ toFake: ['setInterval'] });
    const { other, hold, copies } = await setUp();
    (await hold('ab')).release();
    const held = await hold('c');
    await other.remove(['x/a', 'x/c']);
    vi.advanceTimersByTime(MINUTE);
    vi.useRealTimers();
    await expect.poll(copies).toBe('bc');
    held.release();
    await expect.poll(copies).toBe('b');
  });

  it('drops all copies when the bucket has not confirmed them for three minutes', async () => {
    vi.useFakeTimers({ toFake: ['setInterval'] });
    const { relay, hold, copies } = await setUp();
    (await hold('ab')).release();
    relay.set('down');
    vi.advanceTimersByTime(3 * MINUTE);
    vi.useRealTimers();
    await expect.poll(copies).toBe('');
  });

  it('shares a data folder with other adapters, and clears what killed ones left', async () => {
    const { place, dataDir, hold, copies } = await setUp();
    await hold('a');
    for (const number of ['1', '2']) {
      mkdirSync(join(dataDir, 'cache', number, 'copies/0'), { recursive: true });
      writeFileSync(join(dataDir, 'cache', number, 'copies/0/z'), 'left behind');
    }
    const uncached = await openS3Files(place, { dataDir, keepsCopies: false });
    await uncached.write('x/w', CONTENT);
    const held = await uncached.hold(['x/b']);
    expect(copies()).toBe('ab');
    held.release();
    await expect.poll(copies).toBe('a');
  });
});

describeWithS3('requests to S3', () => {
  it('fail as worth retrying while it is down, and leave the file to be put again', async () => {
    const { files, other, relay, dataDir } = await setUp();
    const path = join(dataDir, 'unfinished');
    writeFileSync(path, Buffer.alloc(9 * MB));
    relay.set('down');
    const calls = [
      files.put('x/p', path),
      files.read('x/a'),
      files.hold(['x/a']),
      files.list('x/'),
      files.remove(['x/a']),
    ];
    for (const { reason } of await Promise.allSettled([...calls, files.checkAccess()])) {
      expect(reason).toMatchObject({ canRetry: true, message: expect.stringContaining('S3 bucket "tagpulse"') });
    }
    relay.set('up');
    await files.put('x/p', path);
    expect(relay.requests.filter((line) => line.includes('partNumber'))).toHaveLength(2);
    expect([(await other.read('x/p')).length, existsSync(path)]).toEqual([9 * MB, false]);
  });

  it('give up on a server that is silent, and use at most 64 connections', async () => {
    const { files, relay } = await setUp();
    relay.set('frozen');
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const pings = Promise.allSettled(Array.from({ length: 80 }, () => files.ping()));
    while (relay.requests.length < 64) await new Promise(setImmediate);
    await fetch(relay.endpoint, { signal: AbortSignal.timeout(300) }).catch(() => undefined);
    expect(relay.requests.filter((line) => line.includes('list-type'))).toHaveLength(64);
    vi.advanceTimersByTime(MINUTE);
    for (const { reason } of await pings) expect(reason.message).toContain('no answer within 20 s');
  });

  it('do not take a missing bucket for a missing file', async () => {
    const files = await openS3Files({ ...newS3Place(), bucket: 'no-such-bucket' });
    await expect(files.hold(['x/a'])).rejects.toThrow('NoSuchBucket');
    await expect(files.read('x/a')).rejects.toThrow('NoSuchBucket');
  });

  it('list more files than one answer holds', async () => {
    const files = await openS3Files(newS3Place(), { keepsCopies: false });
    await sideBySide(Array(1001).keys(), 4, (number) => files.write(`x/${number}`, Buffer.alloc(0)));
    expect(await files.list('x/')).toHaveLength(1001);
  });
});

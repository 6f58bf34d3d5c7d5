import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { resolveAccess } from '../../cli/serve/access-options.ts';
import { runCli, tempDir } from '../support/cli.ts';

const host = '127.0.0.1';
const token = 'a-token-for-tests';

describe('access settings', () => {
  it.each(['127.0.0.1', '127.8.8.8', 'localhost', 'LocalHost', '::1'])('need no token on %s', (host) => {
    expect(resolveAccess({ host }).token).toBeUndefined();
  });

  it.each(['0.0.0.0', '::', '', '0', '192.0.2.1', '127.example.com'])('need a token or the opt-out on "%s"', (host) => {
    expect(() => resolveAccess({ host })).toThrow(/needs a token/);
    expect(() => resolveAccess({ host, token: '' })).toThrow(/needs a token/);
    expect(resolveAccess({ host, token }).token).toBe(token);
    expect(resolveAccess({ host, allowAnonymous: true }).token).toBeUndefined();
  });

  it('read a token from a file, and refuse an empty one', () => {
    const tokenFile = join(tempDir(), 'token');
    writeFileSync(tokenFile, `${token}\r\n`);
    expect(resolveAccess({ host, tokenFile }).token).toBe(token);
    writeFileSync(tokenFile, '\n');
    expect(() => resolveAccess({ host, tokenFile })).toThrow(/8 to 512/);
  });

  it('allow the listed names, the public address and the name listened on', () => {
    const options = { allowedHost: 'A.example, b.example:8443', publicUrl: 'https://c.example/', host: 'd.example' };
    expect(resolveAccess({ ...options, token }).allowedHosts).toEqual([
      'a.example',
      'b.example:8443',
      'c.example',
      'd.example',
    ]);
  });

  it.each([
    [{ token: 'short' }, /8 to 512/],
    [{ token, tokenFile: 'token' }, /not both/],
    [{ tokenFile: '/no/such/file' }, /Cannot read --token-file/],
    [{ readToken: token }, /needs --token/],
    [{ token, readToken: token }, /must differ/],
    [{ allowedHost: '*' }, /--allowed-host takes names/],
    [{ rateLimit: '-1' }, /whole number/],
  ])('refuse %j', (options, reason) => {
    expect(() => resolveAccess({ host, ...options })).toThrow(reason);
  });

  it('stop serve with one line, also when the opt-out is set to false', async () => {
    const args = ['serve', '--host', '0.0.0.0', '--port', '0', '--data', tempDir()];
    const { code, stderr } = await runCli(args, { env: { TAGPULSE_ALLOW_ANONYMOUS: 'false' } });
    expect(code).toBe(2);
    expect(stderr).toMatch(/^tagpulse: .*needs a token.*\n$/);
  });
});

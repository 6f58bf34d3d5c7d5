import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, it, onTestFinished } from 'vitest';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { startService } from '../support/service.ts';

const env = { TAGPULSE_TOKEN: 'the-full-token', TAGPULSE_READ_TOKEN: 'the-read-token' };

/** Runs in a page: tries to start a replay, read the tags and watch the stream. */
async function tryService(url) {
  const credentials = 'include';
  const body = 'text\ngood tea\n';
  await fetch(`${url}/api/replays?speed=max&stream=shop`, { method: 'POST', mode: 'no-cors', credentials, body }).catch(
    () => {},
  );
  const reads = await fetch(`${url}/api/tags`, { credentials }).then(
    ({ ok }) => ok,
    () => false,
  );
  const socket = new WebSocket(`${url.replace('http', 'ws')}/api/live?stream=live`);
  const watches = await new Promise((resolve) => {
    socket.onmessage = () => resolve(true);
    socket.onerror = () => resolve(false);
  });
  return { reads, watches };
}

async function signIn(page, token) {
  await page.getByLabel('Token').fill(token);
  await page.getByRole('button', { name: 'Sign in' }).click();
}

describeInBrowser('a browser', () => {
  it('signs in after a wrong try, keeps the view, and signs out', async () => {
    const { url } = await startService({ env });
    const page = await openPage(`${url}/?stream=shop`);
    await signIn(page, 'a-wrong-token');
    expect(await page.getByRole('alert').innerText()).toMatch(/not right/);
    await signIn(page, env.TAGPULSE_TOKEN);
    await page.getByRole('button', { name: 'Sign out' }).waitFor();
    expect(page.url()).toContain('stream=shop');
    expect(await page.evaluate('document.cookie')).toBe('');
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByLabel('Token').waitFor();
  });

  it('does not lend its session to another website, even one on the same machine', async () => {
    const { url } = await startService({ env });
    const otherSite = createServer((_request, response) => response.end('Another website')).listen(0, '127.0.0.1');
    onTestFinished(() => otherSite.close().closeAllConnections());
    await once(otherSite, 'listening');

    const page = await openPage(`${url}/?token=${env.TAGPULSE_TOKEN}`);
    const other = await page.context().newPage();
    await other.goto(`http://127.0.0.1:${otherSite.address().port}`);
    expect(await other.evaluate(tryService, url)).toEqual({ reads: false, watches: false });
    const replays = () => page.evaluate(async () => (await fetch('/api/replays')).json());
    expect(await replays()).toEqual([]);
    expect(await page.evaluate(tryService, url)).toEqual({ reads: true, watches: true });
    expect(await replays()).toHaveLength(1);
  });
});

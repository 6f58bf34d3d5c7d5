import { expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.ts';
import { startService } from '../support/service.ts';
import { button, expectPosts, expectText, GLAD, openDashboard, panel, postsAt } from './dashboard.ts';

const EXPLORE = 'view=explore&stream=shop&range=15m';
const MINUTE = 60_000;

/** Opens Explore under a clock that the test moves. The routes that match `held` wait for `release`. */
async function openExplore(held = /^$/) {
  const [asked, aborted] = [[], []];
  let release: () => void;
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const prepare = async (page) => {
    await page.clock.install();
    page.on('request', (request) => asked.push(request.url()));
    page.on('requestfailed', (request) => aborted.push(request.url()));
    await page.route(held, (route) => released.then(() => route.continue()));
  };
  const opened = await openDashboard({
    tags: ['#tea'],
    posts: postsAt(0, 3, GLAD, { author: 'leaf' }),
    query: EXPLORE,
    prepare,
  });
  await expectText(panel(opened.page, 'Top authors')).toContain('leaf');
  const count = (urls) => (route) => urls.filter((url) => url.includes(route)).length;
  return { ...opened, release, timesAsked: count(asked), timesAborted: count(aborted) };
}

function setHidden(page, hidden) {
  return page.evaluate((value) => {
    Object.defineProperty(document, 'hidden', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  }, hidden);
}

describeInBrowser('reloading', () => {
  it('says that a panel is stale and why while its reloads fail, and keeps its data', async () => {
    const { page, service } = await openDashboard({ tags: ['#tea'], posts: postsAt(0, 3, GLAD), query: 'range=15m' });
    const hashtags = panel(page, 'Rising hashtags');
    await expectText(hashtags).toContain('#tea 3 posts');
    await expectPosts(page, '#tea', 3);
    await service.stop('SIGKILL');
    await expectText(hashtags).toMatch(/This is stale, from .* cannot be reached.* #tea 3 posts/);

    await startService({ like: service, args: ['--port', new URL(service.url).port] });
    await expectText(hashtags).not.toContain('stale');
  });

  it('refreshes a slow summary less often than a quick one', async () => {
    const { page, release, timesAsked } = await openExplore(/summaries\/fields/);
    await page.clock.fastForward(MINUTE);
    release();
    await expectText(panel(page, 'Fields')).toContain('author');

    const quick = timesAsked('/summaries/authors');
    await expect
      .poll(() => page.clock.fastForward(15_000).then(() => timesAsked('/summaries/authors')))
      .toBeGreaterThan(quick + 1);
    expect(timesAsked('/summaries/fields')).toBe(1);
    await page.clock.fastForward(30 * MINUTE);
    await expect.poll(() => timesAsked('/summaries/fields')).toBe(2);
  });

  it('aborts the summaries and the query that nobody waits for', async () => {
    const { page, timesAsked, timesAborted } = await openExplore(/summaries\/fields|api\/sql$/);
    await button(page, 'Run query').click();
    await expect.poll(() => timesAsked('/api/sql')).toBe(2);
    await page.getByRole('link', { name: 'Alerts' }).click();
    await expect.poll(() => [timesAborted('/summaries/fields'), timesAborted('/api/sql')]).toEqual([1, 1]);
  });

  it('asks nothing of the archive in a hidden tab, and catches up when it is shown', async () => {
    const { page, service, timesAsked } = await openExplore();
    await expect.poll(() => page.getByRole('status', { name: 'Loading' }).count()).toBe(0);
    await setHidden(page, true);
    const archiveRequests = () => timesAsked('/summaries/') + timesAsked('/trends/');
    const before = archiveRequests();
    await service.createTag('love');
    await service.send('shop', postsAt(1, 2, GLAD, { author: 'kettle' }));
    await page.clock.fastForward(10 * MINUTE);
    await page.getByText('5 posts').waitFor();
    expect(archiveRequests()).toBe(before);

    await setHidden(page, false);
    await expectText(panel(page, 'Share of voice')).toContain('love');
    await expectText(panel(page, 'Top authors')).toContain('kettle');
  });
});

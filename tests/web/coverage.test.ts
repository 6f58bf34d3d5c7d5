import { expect, it } from 'vitest';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { runCli } from '../support/cli.ts';
import { startService } from '../support/service.ts';
import { describeWithServices } from '../support/services.ts';
import {
  addTag,
  button,
  card,
  downloadOf,
  expectLine,
  expectPosts,
  expectText,
  FIVE_MINUTES,
  findCharts,
  GLAD,
  openDashboard,
  panel,
  placeOfWindow,
  postsAt,
  START,
} from './dashboard.ts';
import { startExpiredService, withDamagedArchive } from './worn-service.ts';

const rangeOf = (from, to) => `stream=shop&from=${START + from * 1000}&to=${START + to * 1000}`;
const SUMMARIES = [
  /^Sentiment by /,
  'Stories',
  'Telling words',
  'Top hashtags',
  'Top authors',
  'Topics by engagement',
  'Languages',
  'Fields',
];

describeInBrowser('a stream whose older posts have left the archive', () => {
  it('shows the time before a new tag’s reach as unknown, never as zero or as a rise', async () => {
    const service = await startExpiredService();
    const page = await openPage(`${service.url}/?${rangeOf(0, 600)}`);
    await addTag(page, 'love');
    await expectPosts(page, '#tea', 64);
    await expectPosts(page, 'love', '≥ 60');
    await expectText(card(page, 'love')).toContain('Partly unknown');
    await expectText(card(page, '#tea')).toContain('Share unknown');
    await findCharts(page);
    await expectLine(page, 'volume', 'love', ({ values }) => [values[0], values[3], values[59], values[60]]).toEqual([
      null,
      null,
      0,
      1,
    ]);
    await page.getByRole('img', { name: /^“love” was not counted in full .* the archive lacked/ }).waitFor();
    const { x, top } = await placeOfWindow(page, 1, { points: 120 });
    await page.mouse.move(x, top);
    await expectText(page.getByRole('tooltip')).toMatch(/#tea 1 .* love Unknown – .*not counted in full/);

    await page.getByRole('link', { name: 'Explore' }).click();
    await expectText(panel(page, 'Share of voice')).toMatch(/Incomplete.* #tea – 64 .* love – ≥ 60/);

    // The period before this range is partly unknown, and has posts of both tags.
    await page.goto(`${service.url}/?${rangeOf(305, 600)}`);
    await expectText(card(page, '#tea')).toMatch(/^#tea Posts up \S+ 59 /);
    await expectText(card(page, 'love')).toMatch(/^love Posts 59 Sentiment \+/);

    await page.goto(`${service.url}/?${rangeOf(0, 600)}&all=1`);
    await expectPosts(page, 'All posts', '≥ 60');
    await page.getByRole('img', { name: /^“All posts” was not counted in full .* left the archive/ }).waitFor();
  });

  it('says before an edit which period cannot be counted again', async () => {
    const service = await startExpiredService();
    await service.send('news', postsAt(0, 1, GLAD));
    const page = await openPage(`${service.url}/?stream=news`);
    const dialog = page.getByRole('dialog');
    const loss = /In “shop”, the time before Feb 20, 2015, 12:0\d cannot be counted again/;
    await button(page, 'Edit #tea').click();
    await page.getByLabel('Name', { exact: true }).fill('Tea');
    await expectText(dialog).not.toContain('counted again');
    await page.getByLabel('Query', { exact: true }).fill('tea');
    await expectText(dialog).toMatch(loss);
    await expectText(dialog).not.toContain('In “news”');
    await page.getByLabel('Query', { exact: true }).fill('#tea');
    await expectText(dialog).not.toContain('counted again');
    await dialog.getByLabel('Ignore accents').click();
    await expectText(dialog).toMatch(loss);
    await dialog.getByLabel('Ignore accents').click();
    await page.getByLabel('Count in every stream').click();
    await expectText(dialog).toContain('Its figures in “shop” are dropped');
    await expectText(dialog).toMatch(loss);
  });

  it('brings a removed tag back whole, from the toast and after it', async () => {
    const service = await startExpiredService();
    const page = await openPage(`${service.url}/?${rangeOf(-300, 600)}`);
    await button(page, 'Remove #tea').click();
    await card(page, '#tea').waitFor({ state: 'detached' });
    await button(page, 'Undo').click();
    await expectPosts(page, '#tea', 120);

    await button(page, 'Remove #tea').click();
    await card(page, '#tea').waitFor({ state: 'detached' });
    await page.reload();
    await page.getByText('Recently removed (1)').click();
    await button(page, 'Restore #tea').click();
    await expectPosts(page, '#tea', 120);
    await page.getByText('Recently removed').waitFor({ state: 'detached' });
  });

  it('says of an old window that its posts have left the archive', async () => {
    const service = await startExpiredService();
    const page = await openPage(`${service.url}/?${FIVE_MINUTES}`);
    await expectPosts(page, '#tea', 4);
    const { x, top } = await placeOfWindow(page, 1);
    await page.mouse.click(x, top);
    await expectText(page.getByRole('dialog')).toContain('These posts have left the archive');
    await expectText(page.getByRole('dialog')).not.toContain('New posts');
    await page.goto(`${service.url}/?view=explore&stream=shop`);
    await page.getByText(/^Posts from before .* may have left the archive/).waitFor();
  });

  it('shades a day that is partly gone, and draws its bars to the scale of posts', async () => {
    const service = await startExpiredService();
    const page = await openPage(`${service.url}/?view=explore&stream=shop&step=1d`);
    await expectText(panel(page, 'Sentiment by day')).toContain('Shaded days are not known in full');
    await findCharts(page);
    expect(await page.evaluate(() => window.charts[0].scales.y.max)).toBe(60);
    await button(page, 'Table').click();
    await expectText(panel(page, 'Sentiment by day')).toContain('Feb 20, 2015 ≥ 60');
  });
});

describeInBrowser('answers that lack posts', () => {
  it('name a damaged file, and say in every panel and on the command line that they are incomplete', async () => {
    const healthy = await startService();
    await healthy.createTag('#tea');
    await healthy.send('shop', postsAt(0, 3, GLAD));
    await healthy.archived();
    const service = await withDamagedArchive(healthy);
    const [{ file }] = (await service.get('/api/streams/shop/coverage')).damaged;
    const page = await openPage(`${service.url}/?${FIVE_MINUTES}`);
    const damaged = 'Incomplete A file of the archive is damaged';
    await expectText(page.getByRole('status')).toContain(
      `1 damaged file. Lists, summaries, SQL and exports lack 3 posts. To get them back, restore from a backup. ${file}`,
    );
    await expectText(panel(page, 'Rising hashtags')).toContain(damaged);
    await card(page, '#tea').getByTitle('Open the posts').click();
    await expectText(page.getByRole('dialog')).toMatch(/damaged, and its posts are left out\. No posts here$/);
    await page.keyboard.press('Escape');
    await button(page, 'Edit #tea').click();
    await page.getByLabel('Query', { exact: true }).fill('tea');
    await expectText(page.getByRole('dialog')).toMatch(/In “shop”, 3 posts of Feb 20.* cannot be counted again/);
    await page.keyboard.press('Escape');

    await page.getByRole('link', { name: 'Explore' }).click();
    await button(page, 'Run query').click();
    for (const name of [...SUMMARIES, 'SQL console']) await expectText(panel(page, name)).toContain(damaged);
    // It comes from the windows, which were counted before the damage.
    await expectText(panel(page, 'Share of voice')).toMatch(/Sentiment #tea 100% 3 /);
    expect(await runCli(['sql', 'SELECT count(*) AS n FROM posts', '--url', service.url, '--format', 'csv'])).toEqual({
      code: 0,
      stdout: 'n\n0\n',
      stderr: expect.stringMatching(/^warning: The result is incomplete: .*damaged/),
    });
  });

  it('say that the archive keeps only the posts that match a tag', async () => {
    const posts = [...postsAt(0, 3, GLAD), ...postsAt(0, 2, 'Just #coffee')];
    const { page } = await openDashboard({ tags: ['#tea'], posts, args: ['--archive', 'matched'] });
    const limit = 'The archive kept only the posts that match a tag.';
    await expectText(panel(page, 'Rising hashtags')).toContain(limit);
    await page.getByRole('link', { name: 'Explore' }).click();
    await expectText(page.getByRole('main')).toContain(limit);
    await page.getByLabel('Tag', { exact: true }).selectOption('tea');
    await expectText(page.getByRole('main')).not.toContain(limit);
  });

  it('say that samples could not be read, and show them once they can', async () => {
    let isReadable = false;
    const prepare = (page) =>
      page.route(/\/windows\?/, async (route) => {
        const answer = await (await route.fetch()).json();
        const bare = answer.windows.map((window) => ({ ...window, samples: [], samplesMissing: true }));
        await route.fulfill({ json: isReadable ? answer : { ...answer, windows: bare } });
      });
    const posts = [...postsAt(0, 3, GLAD), ...postsAt(3600, 1, GLAD)];
    const { page } = await openDashboard({ tags: ['#tea'], posts, query: FIVE_MINUTES, prepare });
    const samples = panel(page, 'Sample posts');
    await expectText(samples).toMatch(/Incomplete Some samples could not be read.* No samples for this range/);
    isReadable = true;
    await expectText(samples).toContain(GLAD);
    await expectText(samples).not.toContain('Incomplete');
  });

  describeWithServices('during a backfill', () => {
    it('say so, and are reloaded when it ends', async () => {
      const service = await startService({ mode: 'distributed', args: ['--role', 'api'] });
      const startProcessor = () => startService({ like: service, args: ['--role', 'processor'] });
      const processor = await startProcessor();
      await service.send('shop', postsAt(0, 3, GLAD, { author: 'leaf' }));
      await service.archived();
      await processor.stop();
      await service.createTag('#tea');

      const filling = 'Incomplete A tag’s past is still being filled in';
      const live = await openPage(`${service.url}/?${FIVE_MINUTES}`);
      await expectPosts(live, '#tea', 'Unknown');
      const exported = await downloadOf(live, live.getByRole('link', { name: 'Export posts as JSONL' }));
      expect(exported.match(/"tags":\["tea"\]/g)).toHaveLength(3);
      await card(live, '#tea').getByTitle('Open the posts').click();
      await expectText(live.getByRole('dialog')).toContain(filling);
      const explore = await openPage(`${service.url}/?${FIVE_MINUTES}&view=explore&tags=tea`);
      await explore.getByLabel('SQL query').fill("SELECT count(*) AS n FROM posts WHERE list_contains(tags, 'tea')");
      await button(explore, 'Run query').click();
      for (const name of [...SUMMARIES, 'Share of voice', 'SQL console'])
        await expectText(panel(explore, name)).toContain(filling);

      await startProcessor();
      await expectText(live.getByRole('dialog')).toContain('3 posts');
      await expectPosts(live, '#tea', 3);
      await expectText(panel(explore, 'Top authors')).toContain('leaf');
      await expectText(panel(explore, 'Result table')).toBe('n 3');
      for (const page of [live, explore])
        await expectText(page.locator('body')).not.toMatch(/Incomplete|not counted in full/);
    }, 180_000);
  });
});

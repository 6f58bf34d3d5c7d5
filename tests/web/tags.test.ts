import { expect, it } from 'vitest';
import { describeInBrowser, openPage } from '../support/browser.ts';
import {
  addressOf,
  addTag,
  button,
  CROSS,
  card,
  expectLine,
  expectPosts,
  expectText,
  FIVE_MINUTES,
  findCharts,
  GLAD,
  openDashboard,
  panel,
  postsAt,
  readLine,
} from './dashboard.ts';

describeInBrowser('tags in the page', () => {
  it('points at the fault in a query, previews a good one, and fills in the new tag’s past', async () => {
    const posts = [...postsAt(0, 3, GLAD), ...postsAt(10, 2, 'plain coffee')];
    const { page, service } = await openDashboard({ posts });
    await expectPosts(page, 'All posts', 5);

    await page.getByLabel('Tag query').fill('tea OR (coffee');
    await expectText(page.getByRole('alert')).toBe('This "(" is never closed (at character 8)');
    await page.keyboard.press('Enter');
    await page.getByLabel('Tag query').fill('#tea');
    await expectText(page.locator('form')).toContain(`3 matches in 5 posts of “shop” ${GLAD}`);
    await page.keyboard.press('Enter');

    await expectPosts(page, '#tea', 3);
    expect(await service.get('/api/tags')).toMatchObject([{ query: '#tea' }]);
  });

  it('shows each change to a tag in every open browser, and keeps its colour', async () => {
    const posts = [...postsAt(0, 3, GLAD), ...postsAt(10, 2, 'plain coffee')];
    const { page, service } = await openDashboard({ tags: ['juice'], posts });
    const other = await openPage(service.url);
    const colorOf = (viewer, name) =>
      card(viewer, name)
        .locator('.swatch')
        .evaluate(({ style }) => style.background);

    await addTag(page, '#tea');
    await expectPosts(other, '#tea', 3);
    const color = await colorOf(page, '#tea');
    expect(color).not.toBe(await colorOf(page, 'juice'));

    await button(page, 'Remove juice').click();
    await card(other, 'juice').waitFor({ state: 'detached' });
    await button(page, 'Edit #tea').click();
    await page.getByLabel('Name', { exact: true }).fill('Drinks');
    await page.getByLabel('Query', { exact: true }).fill('tea OR coffee');
    await button(page, 'Save').click();
    await expectPosts(other, 'Drinks', 5);
    expect(await colorOf(other, 'Drinks')).toBe(color);
    await findCharts(other);
    const asRgb = (line) => `rgb(${[...Buffer.from(line.color.slice(1), 'hex')].join(', ')})`;
    await expectLine(other, 'volume', 'Drinks', asRgb).toBe(color);

    await button(other, 'Hide Drinks').click();
    await card(page, 'Drinks').waitFor({ state: 'detached' });
    await expectPosts(page, 'All posts', 5);
    await button(page, 'Show Drinks').click();
    await expectPosts(other, 'Drinks', 5);
  });

  it('ignores accents in a new tag until the switch is turned off', async () => {
    const { page, service } = await openDashboard({ posts: [...postsAt(0, 3, 'a café'), ...postsAt(10, 2, 'a cafe')] });
    const toggle = (within) => within.getByText('Ignore accents').click();
    await page.getByLabel('Tag query').fill('cafe');
    await expectText(page.locator('form')).toContain('5 matches');
    await toggle(page);
    await expectText(page.locator('form')).toMatch(/are different words Related .*café \+3 posts 2 matches/i);
    await toggle(page);
    await button(page, 'Add tag').click();
    await expectPosts(page, 'cafe', 5);

    await button(page, 'Edit cafe').click();
    await toggle(page.getByRole('dialog'));
    await button(page, 'Save').click();
    await expectPosts(page, 'cafe', 2);
    expect(await service.get('/api/tags')).toMatchObject([{ accents: 'exact' }]);
  });

  it('shows only the tags that count in the stream, and lets the others be found and brought in', async () => {
    const { page, service } = await openDashboard({ posts: postsAt(0, 3, GLAD), query: 'stream=shop' });
    await service.send('news', postsAt(0, 2, GLAD));
    await service.call('POST', '/api/tags', { query: '#tea', streams: ['news'] });
    await expectPosts(page, 'All posts', 3);
    await addTag(page, 'love');
    expect(await card(page, '#tea').count()).toBe(0);
    await page.getByRole('link', { name: 'Explore' }).click();
    await expectText(page.getByLabel('Tag', { exact: true })).toBe('All posts love');
    await expectText(panel(page, 'Share of voice')).toMatch(/Sentiment love 100% 3 \S+$/);
    await page.getByRole('link', { name: 'Alerts' }).click();
    await page.getByRole('group', { name: 'Rule for #tea' }).waitFor();

    await page.getByRole('link', { name: 'Live' }).click();
    await button(page, 'Choose the streams of #tea').click();
    await page.getByRole('checkbox', { name: 'news' }).uncheck();
    await expect.poll(() => button(page, 'Save').isDisabled()).toBe(true);
    for (const name of ['news', 'shop']) await page.getByRole('checkbox', { name }).check();
    await button(page, 'Save').click();
    await expectPosts(page, '#tea', 3);
    expect(await service.get('/api/tags')).toMatchObject([{ streams: ['news', 'shop'] }, { streams: ['shop'] }]);
  });

  it('gives each tag a card with its figures, and keeps the choice of tags in the address', async () => {
    const posts = [
      ...postsAt(-300, 20, GLAD),
      ...postsAt(10, 24, GLAD),
      ...postsAt(20, 6, CROSS),
      ...postsAt(30, 10, 'plain coffee'),
      ...postsAt(300, 1, 'later'),
    ];
    const { page, service } = await openDashboard({ tags: ['#tea', 'coffee'], posts, query: FIVE_MINUTES });
    const [before, now] = await service.windows('shop', 'tea', 'step=15m');

    await expectText(card(page, '#tea')).toBe(
      `#tea Posts up 50% 30 Sentiment down ${(before.avgSentiment - now.avgSentiment).toFixed(2)} ` +
        `+${now.avgSentiment.toFixed(2)} 20% 80% 6 posts/min 75% share`,
    );
    await card(page, '#tea').getByRole('img', { name: '20% negative, 0% neutral, 80% positive' }).waitFor();

    await button(page, 'coffee').click();
    expect(addressOf(page).tags).toBe('coffee');
    await page.reload();
    await findCharts(page);
    await expectLine(page, 'volume', 'coffee', ({ values }) => values[6]).toBe(10);
    expect(await readLine(page, 'volume', '#tea')).toBeUndefined();
    await button(page, 'Chart all tags').click();
    await expectLine(page, 'volume', '#tea', ({ values }) => values[2]).toBe(24);
  });

  it('tracks a rising hashtag in one click', async () => {
    const steady = Array.from({ length: 60 }, (_, index) => postsAt(index * 5, 2, GLAD)).flat();
    const { page } = await openDashboard({ posts: [...steady, ...postsAt(290, 40, 'Out now #matcha')] });
    const first = panel(page, 'Rising hashtags').getByRole('listitem').first();
    await expectText(first).toContain('#matcha 40 posts New');
    await button(first, 'Track #matcha').click();
    await expectPosts(page, '#matcha', 40);
  });
});

import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { csvOf, labelledRows } from '../support/labelled.ts';
import { startService } from '../support/service.ts';
import {
  addTag,
  button,
  CROSS,
  card,
  expectSoundPage,
  expectText,
  GLAD,
  openDashboard,
  panel,
  postsAt,
  START,
} from './dashboard.ts';
import { startExpiredService, withDamagedArchive, withStorageFigures } from './worn-service.ts';

describe('the built dashboard', () => {
  it('has under 250 KB of gzipped script in all', () => {
    const assets = new URL('../../dist/web/assets/', import.meta.url);
    const scripts = readdirSync(assets).filter((name) => name.endsWith('.js'));
    const bytes = scripts.reduce((sum, name) => sum + gzipSync(readFileSync(new URL(name, assets))).length, 0);
    expect(bytes).toBeGreaterThan(0);
    expect(bytes).toBeLessThan(250_000);
  });
});

describeInBrowser('every page', () => {
  it.each([
    ['light', 1400],
    ['dark', 360],
  ])(
    'has no serious axe finding and no sideways scroll, %s at %i pixels',
    async (colorScheme, width) => {
      const fields = { author: 'leaf', topic: 'drinks', followers: 3, lang: 'en' };
      const calm = Array.from({ length: 60 }, (_, index) => postsAt(index * 5, 5, GLAD, fields)).flat();
      const posts = [...calm, ...postsAt(300, 200, `${CROSS} ${'long'.repeat(60)}`), ...postsAt(310, 1, GLAD)];
      const tags = ['#tea', 'love OR wonderful OR "a very long query that does not fit on a card"'];
      const { page } = await openDashboard({ tags, posts, colorScheme, viewport: { width, height: 800 } });
      const visit = (name) => page.getByRole('link', { name, exact: true }).click();

      await page
        .getByRole('button', { name: /^Alert: / })
        .first()
        .waitFor();
      await page.locator('mark').first().waitFor();
      await button(page, '#tea').click();
      await expectSoundPage(page);
      await card(page, '#tea').getByTitle('Open the posts').click();
      await page.getByRole('dialog').locator('mark').first().waitFor();
      await expectSoundPage(page);
      await page.keyboard.press('Escape');

      await visit('Explore');
      await button(page, 'Run query').click();
      await panel(page, 'Result table').waitFor();
      await expectSoundPage(page);

      await visit('Alerts');
      await page.getByText('Show on the chart').first().waitFor();
      await expectSoundPage(page);

      await visit('Models');
      const buffer = Buffer.from(csvOf(labelledRows(90)));
      await page
        .getByLabel('Upload a labelled file')
        .setInputFiles({ name: 'stops.csv', mimeType: 'text/csv', buffer });
      await button(page, 'Train').waitFor();
      await expectSoundPage(page);
      await button(page, 'Train').click();
      await panel(page, 'Confusion matrix table').waitFor();
      await expectSoundPage(page);
    },
    180_000,
  );

  it.each([
    ['light', 1400],
    ['dark', 360],
  ])(
    'is as sound with unknown time, a damaged file and a full disk, %s at %i pixels',
    async (colorScheme, width) => {
      const worn = await startExpiredService();
      await worn.createTag('love');
      await worn.call('POST', '/api/tags', { query: 'news', streams: ['another-stream-with-a-long-name'.repeat(2)] });
      await worn.call('DELETE', `/api/tags/${(await worn.createTag('a removed tag '.repeat(6))).id}`);
      await expect.poll(() => worn.get('/api/backfills')).toEqual([]);
      const service = await withDamagedArchive(worn);
      const prepare = withStorageFigures({ bytesPerDay: 2 ** 30, secondsLeft: 200_000 });
      const url = `${service.url}/?stream=shop&from=${START - 280_000}&to=${START + 600_000}`;
      const page = await openPage(url, { colorScheme, viewport: { width, height: 800 }, prepare });
      const expectSoundDialog = async (opener, text) => {
        await opener.click();
        await expectText(page.getByRole('dialog')).toContain(text);
        await expectSoundPage(page);
        expect(await page.getByRole('dialog').evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
        await page.keyboard.press('Escape');
      };

      await page.getByText('Recently removed').click();
      for (const text of ['Partly unknown', 'damaged file', 'will be full']) await page.getByText(text).waitFor();
      await expectSoundPage(page);
      await expectSoundDialog(button(page, 'Storage'), 'Time left');
      await expectSoundDialog(button(page, 'Choose the streams of news'), 'another-stream');
      await expectSoundDialog(card(page, 'love').getByTitle('Open the posts'), 'Incomplete');
      await button(page, 'Edit #tea').click();
      await expectSoundDialog(page.getByRole('dialog').getByLabel('Ignore accents'), 'cannot be counted again');

      await page.getByRole('link', { name: 'Explore' }).click();
      await expectText(panel(page, 'Fields')).toContain('Incomplete');
      await expectSoundPage(page);
    },
    180_000,
  );

  it('shows markup in posts, authors and tags as text', async () => {
    const markup = '<img src=x onerror=alert(1)><b>bold</b> I love #tea';
    const { page } = await openDashboard({ posts: postsAt(0, 1, markup, { author: '<i>leaf</i>' }) });
    await addTag(page, '"<b>bold"');
    await page.locator('mark').first().waitFor();
    await expectText(panel(page, 'Sample posts')).toMatch(
      /"<b>bold" See all <img src=x onerror=alert\(1\)><b>bold<\/b> I love #tea .* <i>leaf<\/i>/,
    );
    expect(await page.locator('main').locator('img, b, i').count()).toBe(0);
  });

  it('opens on the moving demo, says that it is synthetic, and remembers the theme', async () => {
    const service = await startService({ demo: true });
    const page = await openPage(service.url, { colorScheme: 'light' });
    await page.getByText('Synthetic data').waitFor();
    const count = page.getByTitle('Open the posts').first();
    await expectText(count).toMatch(/^[1-9]/);
    await expectText(count).not.toBe(await count.innerText());

    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await button(page, 'Switch to the dark theme').click();
    await page.reload();
    await button(page, 'Switch to the light theme').waitFor();
    expect(await background()).not.toBe(light);
  });

  it('shows a wall screen the figures without menus or anything to change', async () => {
    const { page } = await openDashboard({ tags: ['#tea'], posts: postsAt(0, 2, GLAD), query: 'kiosk' });
    await expectText(panel(page, 'Samples of #tea')).toContain(GLAD);
    expect(
      await page.getByRole('navigation').or(page.getByRole('textbox')).or(button(page, 'Remove #tea')).count(),
    ).toBe(0);
  });

  it('copes with an address that makes no sense', async () => {
    const query = 'stream=gone&view=nowhere&range=constructor&from=soon&to=9e99&tags=lost&smooth=-4';
    const { page } = await openDashboard({ tags: ['#tea'], posts: postsAt(0, 2, GLAD), query });
    await page.getByText('The stream “gone” has no posts yet').waitFor();
    await page.getByLabel('Stream', { exact: true }).selectOption('shop');
    await expectText(panel(page, 'Samples of #tea')).toContain(GLAD);
  });
});

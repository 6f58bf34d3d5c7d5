import { expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.ts';
import {
  addressOf,
  button,
  CROSS,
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
  readLine,
  START,
} from './dashboard.ts';

const scene = () => ({
  tags: ['#tea', 'coffee'],
  query: FIVE_MINUTES,
  posts: [
    ...postsAt(0, 1, 'first'),
    ...postsAt(50, 9, GLAD),
    ...postsAt(55, 1, CROSS),
    ...postsAt(100, 6, GLAD),
    ...postsAt(100, 6, 'Awful service and a horrible queue for #tea'),
    ...postsAt(100, 1, 'plain coffee'),
    ...postsAt(300, 1, 'last'),
  ],
});

describeInBrowser('the charts', () => {
  it('draw empty windows as zero volume and no sentiment, doubt few posts, and smooth by posts', async () => {
    const { page, service } = await openDashboard({ ...scene(), timezoneId: 'Asia/Kolkata' });
    const [glad, cross, mixed] = (await service.windows('shop', 'tea')).map((window) => window.avgSentiment);
    await findCharts(page);

    await expectLine(page, 'volume', '#tea', ({ values }) => values.slice(9, 13)).toEqual([0, 9, 1, 0]);
    const sentiment = await readLine(page, 'sentiment', '#tea');
    expect(sentiment.values.slice(9, 13)).toEqual([null, expect.closeTo(glad), expect.closeTo(cross), null]);
    expect(new Set(sentiment.fullStrength)).toEqual(new Set([10, 20]));
    expect((await readLine(page, 'volume', '#tea')).ticks[0]).toBe('17:30:00');
    await page.getByText(/^Local time \(Asia\//).waitFor();

    await page.getByLabel('Smoothing').fill('2');
    await expectLine(page, 'sentiment', '#tea', ({ values }) => values[11]).toBeCloseTo((9 * glad + cross) / 10);
    await page.getByLabel('Mean line').check();
    await expectLine(page, 'sentiment', '#tea (mean)', ({ values }) => values[0]).toBeCloseTo(
      (9 * glad + cross + 12 * mixed) / 22,
    );
  });

  it('share one tooltip, zoom by dragging, go back to live, and export what they show', async () => {
    const { page } = await openDashboard(scene());
    await expectPosts(page, '#tea', 22);
    for (const chart of [/sentiment over/, /volume/]) {
      const { x, top } = await placeOfWindow(page, 20, { chart });
      await page.mouse.move(x, top);
      await expectText(page.getByRole('tooltip')).toMatch(/12:01:40.*#tea 12 \S+ coffee 1 ≈/);
    }

    const [left, right] = [await placeOfWindow(page, 6), await placeOfWindow(page, 17)];
    await page.mouse.move(left.x, left.top);
    await page.mouse.down();
    await page.mouse.move(right.x, right.top, { steps: 3 });
    await page.mouse.up();
    await expectPosts(page, '#tea', 10);
    expect(addressOf(page)).toEqual({
      stream: 'shop',
      from: '2015-02-20T12:00:30.000Z',
      to: '2015-02-20T12:01:30.000Z',
    });

    const exported = async (name) => (await downloadOf(page, page.getByRole('link', { name }))).trim().split('\n');
    expect(await exported('Export windows as JSONL')).toHaveLength(2);
    expect(await exported('Export posts as CSV')).toHaveLength(11);

    await button(page, 'Back to live').click();
    await expectPosts(page, '#tea', 22);
    await button(page, '24h').click();
    await page.getByText('posts per 15 minutes').waitFor();
    expect(addressOf(page)).toEqual({ stream: 'shop', range: '24h' });
    await page.goBack();
    await button(page, 'Custom range').click();
    await page.getByLabel('From', { exact: true }).fill('2015-02-20T12:01');
    await button(page, 'Show range').click();
    await expectPosts(page, '#tea', 12);
  });

  it('open the posts and telling words of the point that is clicked, where a phrase can be corrected', async () => {
    const { page, service } = await openDashboard(scene());
    await expectPosts(page, '#tea', 22);
    await findCharts(page);
    await expectLine(page, 'volume', 'coffee', ({ values }) => values[20]).toBe(1);
    const { x, top, bottom } = await placeOfWindow(page, 20);
    const drawer = page.getByRole('dialog', { name: 'Posts' });

    await page.mouse.click(x, bottom);
    await expectText(drawer.getByRole('listitem')).toMatch(/^plain coffee \w+ \S+ Feb 20, 2015, 12:01$/);
    await page.keyboard.press('Escape');
    await page.mouse.click(x, top);
    await drawer.getByRole('heading', { name: '12 posts' }).waitFor();
    await button(drawer, 'Positive').click();
    await drawer.getByRole('heading', { name: '6 posts' }).waitFor();

    await button(drawer, 'horrible ×6').click();
    await page.getByLabel('Counts as').selectOption('neutral');
    await button(page, 'Save correction').click();
    await expect.poll(() => service.get('/api/corrections')).toMatchObject([{ phrase: 'horrible', label: 'neutral' }]);
  });

  it('can be read and opened with the keyboard alone', async () => {
    const { page } = await openDashboard(scene());
    await expectPosts(page, '#tea', 22);
    const cursor = page.getByRole('slider', { name: /Chart cursor/ });
    const isFocused = () => cursor.evaluate((element) => element === document.activeElement);
    await page.keyboard.press('/');
    for (let presses = 0; presses < 30 && !(await isFocused()); presses++) await page.keyboard.press('Tab');

    for (const key of ['Home', 'PageDown', 'ArrowRight']) await page.keyboard.press(key);
    await expect.poll(() => cursor.getAttribute('aria-valuetext')).toMatch(/12:00:55.*#tea: 1 post, −/);
    await page.keyboard.press('Enter');
    await expectText(page.getByRole('dialog')).toContain(CROSS);
    await page.keyboard.press('Escape');
    await expect.poll(isFocused).toBe(true);
  });

  it('dot the open window, while marked samples hold still under the pointer', async () => {
    const { page, service } = await openDashboard({ tags: ['#tea'], query: 'stream=live&range=5m' });
    await service.send('live', [{ text: 'earlier', time: Date.now() - 600_000 }, { text: GLAD }]);
    const samples = panel(page, 'Samples of #tea');
    await expectText(samples.locator('mark')).toContain('love');
    await findCharts(page);
    await expectLine(page, 'volume', '#tea', ({ dotted }) => dotted).toEqual([58, 59]);

    await samples.getByRole('listitem').hover();
    await service.send('live', [{ text: CROSS }]);
    await expectPosts(page, '#tea', 2);
    const newest = (await readLine(page, 'volume', '#tea')).times.at(-1);
    // Two more windows take longer than samples otherwise stay.
    await expectLine(page, 'volume', '#tea', ({ times }) => times.at(-1)).toBeGreaterThan(newest + 5000);
    expect(await samples.innerText()).not.toContain(CROSS);
    await page.mouse.move(0, 0);
    await expectText(samples).toContain(CROSS);
  });

  it('fit a sparse week into hourly steps', async () => {
    const posts = Array.from({ length: 700 }, (_, index) => postsAt(index * 864, 1, GLAD)).flat();
    const { page } = await openDashboard({ tags: ['#tea'], posts });
    await expectPosts(page, '#tea', 700);
    await page.getByText('posts per hour').waitFor();
    await findCharts(page);
    await expectLine(page, 'volume', '#tea', ({ times, ticks }) => [times[0], ticks[0]]).toEqual([
      START + 1_800_000,
      'Feb 21',
    ]);
  });
});

import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { startService } from '../support/service.ts';
import {
  addressOf,
  button,
  expectPosts,
  expectSoundPage,
  expectText,
  FIVE_MINUTES,
  panel,
  placeOfWindow,
  postsAt,
} from './dashboard.ts';

const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, colorScheme: 'dark' };
const expectNoFinding = (page) => expectSoundPage(page, ['minor', 'moderate', 'serious', 'critical']);

const CALM = 'A lovely pot of jasmine #tea in the garden this morning';
const LEAK = 'Terrible: the <b>kettle</b> leaks boiling water from its lid #tea';
const LEAKS = [
  'My kettle leaks, awful #tea',
  'Why is it that this kettle leaks? #tea',
  '#tea ruined as the kettle leaks',
];
const SPAM = 'Claim your free voucher today at our prize site #tea';
const signed = (posts, name, authors = Infinity) =>
  posts.map((post, at) => ({ ...post, author: name + (at % authors) }));

/** Steady calm, then in window 50 a spike of two stories, and in window 55 a post that fits none. */
const scene = () => [
  ...signed(Array.from({ length: 60 }, (_, window) => postsAt(window * 5, 5, CALM)).flat(), 'calm'),
  ...signed([...postsAt(250, 1, LEAK), ...postsAt(251, 146, `RT @leak0: ${LEAK}`)], 'leak'),
  ...signed(
    LEAKS.flatMap((text) => postsAt(252, 1, text)),
    'own',
  ),
  ...signed(postsAt(253, 50, SPAM), 'bot', 2),
  ...postsAt(275, 1, 'Parliament adjourns'),
  ...postsAt(320, 1, 'Much later'),
];

const storiesIn = (within) => within.locator('.story');

describeInBrowser('stories in the page', () => {
  let service: Awaited<ReturnType<typeof startService>>;
  beforeAll(async () => {
    service = await startService({ shared: true });
    await service.call('POST', '/api/tags', { query: '#tea', streams: ['shop'] });
    await service.send('shop', scene());
    await service.archived();
  });
  afterAll(() => service?.dispose());

  const open = (query, options = {}) => openPage(`${service.url}/?${query}`, options);

  it('lead a click on the chart with their shares of the change, above posts with copies folded', async () => {
    const page = await open(FIVE_MINUTES);
    await expectPosts(page, '#tea', 500);
    const drawer = page.getByRole('dialog');
    const clickWindow = async (window, chart = /volume/) => {
      const { x, bottom } = await placeOfWindow(page, window, { chart });
      await page.mouse.click(x, bottom);
    };
    await clickWindow(50);
    await expectText(drawer).toContain('205 posts, against 5 at the rate of the 50 seconds before.');
    await expectText(storiesIn(drawer)).toMatch(
      /^75% of the rise .*kettle.* 25% of the rise .*Copies from few authors/,
    );
    await expectText(drawer).toContain('205 posts 6 distinct texts');
    await expectText(drawer.locator('.post')).toMatch(
      /50 copies Copies from few authors .*its lid #tea 147 copies Neg/,
    );
    await expectText(drawer.locator('.telling-words')).toContain('kettle leaks');
    await expectNoFinding(page);
    await drawer.getByRole('switch', { name: 'Fold copies' }).click();
    await expect.poll(() => drawer.locator('.post').count()).toBe(50);
    await drawer.getByRole('button', { name: SPAM }).click();
    await drawer.getByRole('heading', { name: '50 posts' }).waitFor();
    await button(drawer, 'All posts of this range').click();
    await drawer.getByRole('heading', { name: '205 posts' }).waitFor();
    await page.keyboard.press('Escape');

    await clickWindow(50, /sentiment/);
    await expectText(drawer).toMatch(
      /Sentiment is −\S+, against \+\S+ in the 50 seconds before\. .* of the fall .*kettle/,
    );
    await page.keyboard.press('Escape');
    await clickWindow(30);
    await expectText(drawer).toContain('That is no clear change.');
    await expectText(storiesIn(drawer)).toMatch(/^(?!.*of the (rise|fall)).*jasmine/);
  });

  it('lead an alert, and open from it', async () => {
    const page = await open('view=alerts', PHONE);
    const spike = page.locator('.alert', { hasText: 'Volume spike' });
    await expectText(storiesIn(spike)).toMatch(/kettle.* 75% of the rise 150 posts .* 25% of the rise .* few authors/);
    await expectNoFinding(page);
    await spike.getByRole('button', { name: SPAM }).click();
    await page.getByRole('dialog', { name: 'Posts of a story' }).getByRole('heading', { name: '50 posts' }).waitFor();
    expect(addressOf(page)).toMatchObject({ stream: 'shop', tags: 'tea' });
  });

  it('are listed with their figures on a phone, where a tap lists one’s posts and another tracks it', async () => {
    const page = await open(`${FIVE_MINUTES}&tags=tea`, PHONE);
    const stories = panel(page, 'Stories');
    await expectText(storiesIn(stories).nth(1)).toMatch(
      /kettle.* 150 posts 30% of all 4 distinct texts 150 authors since Feb 20, 2015, 12:04 −/,
    );
    await expectText(storiesIn(stories).nth(2)).toMatch(/Copies from few authors .* 1 distinct text 2 authors/);
    await expectText(stories).toContain('All 500 posts fit a story.');
    expect(await stories.getByRole('img', { name: /^Its posts over time/ }).count()).toBe(3);
    await expectText(panel(page, 'Samples of #tea')).toMatch(/^#tea See all A lovely [^≥]* ≥ \d+ copies [^≥]*$/);
    await expectNoFinding(page);

    await storiesIn(stories).nth(1).tap();
    const drawer = page.getByRole('dialog');
    await expectText(drawer).toContain('150 posts 4 distinct texts');
    await expectText(drawer.locator('.post')).toContain(LEAK);
    await button(drawer, 'Track as a tag').tap();
    await button(drawer, 'Tracked').waitFor();
    await expectNoFinding(page);
    const tracked = (await service.get('/api/tags')).at(-1);
    expect(tracked.streams).toEqual(['shop']);
    await button(drawer, 'Close').tap();
    await expectPosts(page, tracked.name, 150);
  });

  it('follow the tag in Explore, and say when they are sampled, incomplete or stale', async () => {
    let isDown = false;
    const prepare = (page) =>
      page.route(/\/stories\?.*tag=tea/, async (route) => {
        if (isDown) return route.abort();
        const list = await (await route.fetch()).json();
        await route.fulfill({ json: { ...list, posts: 90_000 }, headers: { 'tagpulse-incomplete': 'unarchived' } });
      });
    const page = await open(`${FIVE_MINUTES}&view=explore`, { prepare });
    const stories = panel(page, 'Stories');
    await expectText(stories).toContain('1 of 501 posts fits no story.');
    await page.getByLabel('Tag', { exact: true }).selectOption('tea');
    await expectText(stories).toMatch(
      /posts of #tea .* ≥ 4 distinct texts .* Incomplete .* Sampled From an even sample of 500 of the 90,000 posts/,
    );
    isDown = true;
    await button(stories, 'Look again').click();
    await expectText(stories).toMatch(/jasmine.* This is stale/);
  });

  it('hold still under the pointer, and catch up when it leaves', async () => {
    const [old, breaking] = ['Ferry timetable changes from Monday', 'Bridge closed after lorry crash'];
    await service.send('news', [...postsAt(0, 6, old), ...postsAt(1, 4, 'Library opens new reading room')]);
    await service.archived();
    const asked = [];
    const prepare = (page) => page.clock.install().then(() => page.route(/\/stories\?/, (route) => asked.push(route)));
    const page = await open('stream=news&range=15m', { prepare });
    const first = storiesIn(panel(page, 'Stories')).first();
    const untilAsked = (times) =>
      expect.poll(() => page.clock.fastForward(60_000).then(() => asked.length)).toBe(times);
    await expect.poll(() => asked.length).toBe(1);
    await asked[0].continue();
    await expectText(first).toContain(old);

    await untilAsked(2);
    await first.hover();
    await service.send('news', postsAt(2, 9, breaking));
    await service.archived();
    await asked[1].continue();
    await expectText(panel(page, 'Top stories')).toMatch(/ 9 posts/);
    expect(await first.innerText()).toContain(old);
    await page.mouse.move(0, 0);
    await expectText(first).toContain(breaking);
    await panel(page, 'Top stories').getByRole('button').first().click();
    await expectText(page.getByRole('dialog').locator('.post')).toContain(`${breaking} 9 copies`);
  });
});

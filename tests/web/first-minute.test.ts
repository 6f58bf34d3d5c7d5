import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { csvOf } from '../support/labelled.ts';
import { startService } from '../support/service.ts';
import {
  addressOf,
  addTag,
  button,
  CROSS,
  card,
  expectLine,
  expectPosts,
  expectSoundPage,
  expectText,
  FIVE_MINUTES,
  findCharts,
  GLAD,
  openDashboard,
  panel,
  postsAt,
} from './dashboard.ts';

const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, colorScheme: 'dark' };
const expectNoFinding = (page) => expectSoundPage(page, ['minor', 'moderate', 'serious', 'critical']);

async function upload(page, name, csv) {
  const file = { name, mimeType: 'text/csv', buffer: Buffer.from(csv) };
  await page.getByLabel('Upload a file to replay').setInputFiles(file);
}

describeInBrowser('the first minute with a file', () => {
  let service: Awaited<ReturnType<typeof startService>>;
  beforeAll(async () => {
    service = await startService({ demo: true, shared: true });
  });
  afterAll(() => service?.dispose());

  const tagsOf = async (query) => (await service.get('/api/tags')).filter((tag) => tag.query === query);

  it('charts all posts without a tag, and Explore in steps that suit one day', async () => {
    const page = await openPage(`${service.url}/?stream=demo`);
    await page.getByRole('article').nth(3).waitFor();
    const tagsBefore = await service.get('/api/tags');
    const rows = [...postsAt(0, 6, GLAD), ...postsAt(3600, 4, CROSS), ...postsAt(6 * 3600, 2, 'plain coffee')];
    await upload(page, 'cafe.csv', csvOf(rows));
    await page.getByLabel('Speed').selectOption('max');
    await button(page, 'Start replay').click();

    await expectPosts(page, 'All posts', 12);
    await expectText(page.getByRole('main')).not.toContain(tagsBefore[0].name);
    await findCharts(page);
    await expectLine(page, 'volume', 'All posts', ({ values }) => values.filter(Boolean)).toEqual([6, 4, 2]);
    await expectText(panel(page, 'Samples of All posts')).toContain('plain coffee');
    expect(await service.get('/api/tags')).toEqual(tagsBefore);
    await expectNoFinding(page);
    await card(page, 'All posts').getByTitle('Open the posts').click();
    await expectText(page.getByRole('dialog')).toContain('12 posts');
    await page.keyboard.press('Escape');

    await addTag(page, 'coffee');
    await card(page, 'All posts').waitFor({ state: 'detached' });
    await page.getByRole('switch', { name: 'All posts' }).click();
    await expectPosts(page, 'All posts', 12);
    await expectText(card(page, 'coffee')).toContain('100% share');
    await page.getByLabel('Tag query').fill('juice');
    await page.getByLabel('Track it in all streams').click();
    await button(page, 'Add tag').click();
    await card(page, 'juice').waitFor();
    expect(await tagsOf('coffee')).toMatchObject([{ streams: ['cafe'] }]);
    expect(await tagsOf('juice')).toMatchObject([{ streams: null }]);

    await page.getByRole('link', { name: 'Explore' }).click();
    await page.getByRole('img', { name: 'Chart of sentiment by 15 minutes' }).waitFor();
    await button(page, 'Table').click();
    await expectText(panel(page, 'Periods table')).toMatch(/12:00 6 0 0 6 .* 13:00 4 4 0 0 .* 18:00 2 /);
    await button(page, 'Feb 20, 2015, 13:00').click();
    await expectText(page.getByRole('dialog')).toContain('4 posts');
  });

  it('gives a file without times totals on a phone, until posts with times join it', async () => {
    const page = await openPage(`${service.url}/?stream=notes`, PHONE);
    await upload(page, 'notes.csv', `text\n${[GLAD, `${GLAD}!`, CROSS].map((text) => `"${text}"`).join('\n')}\n`);
    await expectText(page.getByRole('dialog')).toContain('These posts have no times');
    await button(page, 'Start replay').click();
    await expectText(panel(page, 'Totals')).toContain('All posts 3 posts');
    await expectText(panel(page, 'Stories')).toMatch(/3 posts/);
    await addTag(page, 'hate');
    await expectText(panel(page, 'Totals')).toMatch(/hate 1 post −/);
    await expectText(panel(page, 'Samples of hate')).toContain(CROSS);
    expect(await page.locator('canvas, time, [aria-label="Range"]').count()).toBe(0);
    await expectNoFinding(page);

    await page.getByRole('link', { name: 'Explore' }).click();
    await expectText(panel(page, 'Totals')).toMatch(/1 negative 33% 0 neutral 0% 2 positive 67%/);
    await expectNoFinding(page);
    await service.send('notes', postsAt(0, 1, GLAD));
    await expectText(panel(page, 'Sentiment by day')).toContain('Some posts came from a file without times');
  });

  it.each([
    ['desk', {}],
    ['phone', PHONE],
  ])('makes tags from suggestions and related forms, and keeps them as a view, at a %s', async (stream, options) => {
    await service.send(stream, [
      ...postsAt(0, 3, 'We all heard Zentro speak #debate'),
      ...postsAt(5, 2, 'What did Zentro say? #Debate #緑茶'),
      ...postsAt(9, 2, 'Go on, @realAdaZentro #緑茶'),
      ...postsAt(9, 1, 'the zentrometer is off'),
    ]);
    const page = await openPage(`${service.url}/?stream=${stream}`, options);
    await button(page, 'Start a tag for #緑茶 4 posts').click();
    await expectPosts(page, '#緑茶', 4);
    await button(page, 'Already added: #緑茶 4 posts').waitFor();

    const box = page.getByLabel('Tag query');
    await box.fill('zentro');
    const related = button(page, 'Also match @realAdaZentro +2 posts');
    await related.waitFor();
    await expectText(panel(page, 'Related forms')).not.toContain('zentrometer');
    await expectNoFinding(page);
    await related.click();
    await expect.poll(() => box.inputValue()).toBe('zentro OR @realAdaZentro');
    await page.keyboard.press('Enter');
    const wide = 'zentro OR @realAdaZentro';
    await expectPosts(page, wide, 7);

    await button(card(page, wide), wide).click();
    await button(page, '1h').click();
    const saved = addressOf(page);
    await button(page, 'Views').click();
    await page.getByLabel('Name what is on screen').fill(`<b>${stream}`);
    await button(page, 'Save view').click();
    await button(page, `View: <b>${stream}`).waitFor();
    await expectNoFinding(page);

    await page.goto(`${service.url}/?stream=demo`);
    await button(page, 'Views').click();
    await button(page, `Rename <b>${stream}`).click();
    await page.getByLabel('New name').fill(`Talk at the ${stream}`);
    await page.keyboard.press('Enter');
    await page.getByRole('button', { name: new RegExp(`^Talk at the ${stream}`) }).click();
    await expect.poll(() => addressOf(page)).toEqual(saved);

    await service.call('DELETE', `/api/tags/${saved.tags}`);
    await button(page, 'Views').click();
    const views = page.getByRole('dialog');
    await expectText(views).toContain(`Its tag “${wide}” is gone from “${stream}”.`);
    await expectNoFinding(page);
    await service.call('DELETE', `/api/streams/${stream}`);
    await expectText(views).toContain(`Its stream “${stream}” is gone.`);
    await button(page, `Remove Talk at the ${stream}`).click();
    await button(views, 'Remove').click();
    await expectText(views).toContain('No view is saved yet.');
  });

  it('says that all posts are unknown, not zero, where the archive keeps only matches', async () => {
    const { page } = await openDashboard({
      args: ['--archive', 'matched'],
      posts: postsAt(0, 3, GLAD),
      query: FIVE_MINUTES,
    });
    await expectPosts(page, 'All posts', 'Unknown');
    await expectText(panel(page, 'Sentiment and volume')).toContain('The archive keeps only posts that match a tag');
  });
});

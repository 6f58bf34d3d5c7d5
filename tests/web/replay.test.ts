import { expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.ts';
import { csvOf } from '../support/labelled.ts';
import { POLISH } from '../support/languages.ts';
import {
  addressOf,
  addTag,
  button,
  card,
  expectPosts,
  expectText,
  GLAD,
  openDashboard,
  panel,
  postsAt,
} from './dashboard.ts';

describeInBrowser('replays in the page', () => {
  it('counts an uploaded CSV for a tag made in the page, with its sample arriving over the WebSocket', async () => {
    const frames = [];
    const prepare = (page) =>
      page.on('websocket', (socket) => socket.on('framereceived', ({ payload }) => frames.push(payload)));
    const { page } = await openDashboard({ prepare });
    await page.getByText('No posts yet').waitFor();
    await addTag(page, '#tea');
    await addTag(page, 'coffee');

    const last = 'The last #tea of the day, "with lemon"';
    const rows = [...postsAt(0, 30, GLAD), ...postsAt(20, 12, 'plain coffee'), ...postsAt(40, 1, last)];
    const buffer = Buffer.from(csvOf([...rows, rows[0]]));
    await page.getByLabel('Upload a file to replay').setInputFiles({ name: 'cafe.csv', mimeType: 'text/csv', buffer });
    await expectText(panel(page, 'First posts table')).toContain(`Feb 20, 2015, 12:00:00 ${GLAD}`);
    await page.getByLabel('Speed').selectOption('speed');
    await page.getByLabel('Times real time').fill('20');
    await button(page, 'Start replay').click();

    await expectPosts(page, '#tea', 31);
    await expectPosts(page, 'coffee', 12);
    await expectText(panel(page, 'Samples of #tea')).toContain(last);
    await expectText(panel(page, 'Replay')).toMatch(/cafe\.csv Finished .*1 duplicate/);
    const pushed = () => frames.flatMap((frame) => JSON.parse(frame).windows ?? []).flatMap(({ samples }) => samples);
    await expect.poll(() => pushed().map(({ text }) => text)).toContain(last);

    await button(page, 'Delete stream').click();
    await button(page, 'Delete').click();
    await page.getByText('No posts yet').waitFor();
  });

  it('says what share is not scored, in the preview and on the card', async () => {
    const { page } = await openDashboard({ tags: ['#tea'] });
    const buffer = Buffer.from(csvOf([...postsAt(0, 3, GLAD), ...postsAt(5, 1, `${POLISH} #tea`)]));
    await page.getByLabel('Upload a file to replay').setInputFiles({ name: 'cafe.csv', mimeType: 'text/csv', buffer });
    await expectText(page.getByRole('dialog')).toContain('not scored: 25% of the first 4 posts (1 in Polish)');
    await page.getByLabel('Speed').selectOption('max');
    await button(page, 'Start replay').click();
    await expectText(card(page, '#tea')).toContain('25% not scored');
  });

  it('joins a title and a body, and lets the user part them or join another column', async () => {
    const { page } = await openDashboard();
    const buffer = Buffer.from(
      'title,selftext,"mood, if any"\nLate again,The tram never came,sour\nNew kettle,,glad\n',
    );
    await page.getByLabel('Upload a file to replay').setInputFiles({ name: 'forum.csv', mimeType: 'text/csv', buffer });
    const posts = panel(page, 'First posts table');
    await expectText(posts).toMatch(/Late again\s+The tram never came/);

    await page.getByLabel('And with').selectOption('mood, if any');
    await expectText(posts).toMatch(/New kettle\s+glad/);
    await page.getByLabel('Joined with').selectOption('');
    await expectText(posts).toMatch(/Late again\s+sour/);
  });

  it('takes a dropped file, lets a column be changed, and pauses, resumes and stops it', async () => {
    const { page, service } = await openDashboard({ tags: ['remark'] });
    const rows = Array.from({ length: 50 }, (_, index) =>
      postsAt(index * 60, 1, GLAD, { aside: `remark ${index}` }),
    ).flat();
    await page.getByLabel('Upload a file to replay').waitFor({ state: 'attached' });
    const dataTransfer = await page.evaluateHandle((csv) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([csv], 'asides.csv'));
      return transfer;
    }, csvOf(rows));
    await page.dispatchEvent('main', 'drop', { dataTransfer });

    await page.getByLabel('Text column').selectOption('aside');
    await expectText(panel(page, 'First posts table')).toContain('remark 1');
    await page.getByLabel('Stream name').fill('no/slashes');
    await button(page, 'Start replay').click();
    await expectText(page.getByRole('alert')).toContain('stream name');
    await page.getByLabel('Stream name').fill('asides');
    await button(page, 'Start replay').click();
    await expectText(panel(page, 'Samples of remark')).toContain('remark 0');
    expect(addressOf(page).stream).toBe('asides');
    await page.getByRole('progressbar', { name: 'Progress of asides.csv' }).waitFor();

    for (const [control, state] of [
      ['Pause', 'paused'],
      ['Resume', 'playing'],
      ['Stop', 'stopped'],
    ]) {
      await button(page, `${control} replay`).click();
      await expectText(panel(page, 'Replay')).toMatch(new RegExp(state, 'i'));
      expect(await service.get('/api/replays')).toMatchObject([{ state }]);
    }
  });
});

import { expect, it } from 'vitest';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { button, expectText, GLAD, openDashboard, postsAt } from './dashboard.ts';
import { withStorageFigures } from './worn-service.ts';

const DAY_SECONDS = 86_400;

describeInBrowser('storage in the page', () => {
  it('shows what each stream uses, and says that the time left is unknown while it is', async () => {
    const { page, service } = await openDashboard({ tags: ['#tea'], posts: postsAt(0, 3, GLAD) });
    await expect
      .poll(async () => (await service.get('/api/storage')).streams[0]?.fileBytes, { timeout: 80_000 })
      .toBeGreaterThan(0);
    await button(page, 'Storage').click();
    await expectText(page.getByRole('dialog', { name: 'Storage' })).toMatch(
      /Free space [\d.,]+ [MGT]B Growth a day Unknown Time left Unknown Stream Files Store shop [\d.]+ KB [\d.,]+ K?B/,
    );
  });

  it('warns when the disk will be full within a week, and names the remedies', async () => {
    const lasting = (days) => withStorageFigures({ bytesPerDay: 2 ** 30, secondsLeft: days * DAY_SECONDS });
    const { page, service } = await openDashboard({ prepare: lasting(3) });
    await expectText(page.getByRole('status')).toMatch(
      /full in about 3 days\. .*--retain-archive .*--archive matched, or delete a stream/,
    );
    await button(page, 'See what each stream uses').click();
    await expectText(page.getByRole('dialog')).toContain('Growth a day 1 GB Time left About 3 days');

    const roomy = await openPage(service.url, { prepare: lasting(8) });
    await button(roomy, 'Storage').click();
    await expectText(roomy.getByRole('dialog')).toContain('About 8 days');
    expect(await roomy.getByText('will be full').count()).toBe(0);
  });
});

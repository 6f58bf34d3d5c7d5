import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { tempDir } from '../support/cli.ts';
import { HOSTILE, HOUR, twoHours } from '../support/report.ts';
import { startService } from '../support/service.ts';
import { STORY_START } from '../support/story-posts.ts';
import { button, downloadOf, expectSoundPage, expectText } from './dashboard.ts';

const ANY_IMPACT = ['minor', 'moderate', 'serious', 'critical'];

describeInBrowser('the report', () => {
  test('is saved by its button for the tags and range on screen, and is sound on a desk, a phone and paper', async () => {
    const service = await startService({ args: ['--model', 'afinn'] });
    for (const query of ['zentro', 'pasta', 'malvix']) await service.createTag(query);
    await service.send('air', twoHours());
    await service.archived();
    const range = `from=${STORY_START}&to=${STORY_START + HOUR}`;
    const dashboard = await openPage(`${service.url}/?stream=air&tags=zentro,malvix&all=1&${range}`);
    await dashboard.getByRole('article', { name: 'zentro', exact: true }).waitFor();
    const path = join(tempDir(), 'report.html');
    writeFileSync(path, await downloadOf(dashboard, button(dashboard, 'Report')));
    await dashboard.close();

    const requests = [];
    const page = await openPage(pathToFileURL(path).href, {
      prepare: (blank) => blank.on('request', (request) => requests.push(request.url())),
    });
    await expectText(page.getByRole('heading', { level: 2 })).toBe('Overview All posts zentro malvix Method');
    await expectText(page.getByRole('row', { name: /zentro rose/ })).toContain('120, before 40');
    await expectText(page.locator('blockquote').last()).toContain(HOSTILE.slice(0, 90));
    expect(await page.getByRole('img', { name: /^Posts per minute/ }).count()).toBe(3);
    await expectText(page.getByRole('table').last()).toMatch(/Share zentro 98% 100% before malvix 2% 0% before$/);
    expect(await page.evaluate(() => getComputedStyle(document.body).maxWidth)).toBe('860px');
    await expectSoundPage(page, ANY_IMPACT);
    await page.setViewportSize({ width: 320, height: 700 });
    await page.emulateMedia({ colorScheme: 'dark' });
    await expectSoundPage(page, ANY_IMPACT);
    await page.emulateMedia({ media: 'print' });
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(255, 255, 255)');
    expect(requests).toEqual([pathToFileURL(path).href]);

    // The service's own policy would block the report's style sheet.
    const served = await openPage(`${service.url}/api/streams/air/report`);
    expect(await served.evaluate(() => getComputedStyle(document.body).maxWidth)).toBe('860px');
  });
});

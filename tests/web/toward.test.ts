import axe from 'axe-core';
import { expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.ts';
import { button, card, expectPosts, expectText, openDashboard, panel, postsAt } from './dashboard.ts';

const MIXED = 'Zentro was slow and rude, but Malvix has been wonderful';
const SWAPPED = 'Malvix was slow and rude, but Zentro has been wonderful';
const SWITCH = 'Score toward the tag';

async function expectAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
}

async function turn(within, isOn) {
  if ((await within.getByRole('switch', { name: SWITCH }).isChecked()) !== isOn) await within.getByText(SWITCH).click();
}

describeInBrowser('sentiment toward a tag in the page', () => {
  it('previews the difference, marks the target wherever the tag’s posts are shown, and can be turned off', async () => {
    const calm = Array.from({ length: 60 }, (_, index) => postsAt(10 + index * 5, 5, SWAPPED)).flat();
    const later = [...calm, ...postsAt(310, 200, MIXED), ...postsAt(320, 1, SWAPPED)];
    const { page, service } = await openDashboard({ posts: [...postsAt(0, 1, SWAPPED), ...postsAt(5, 1, MIXED)] });
    const form = page.locator('form');
    const targetsIn = (within) => expectText(within.getByTitle('The score is toward this').first());

    await page.getByLabel('Tag query').fill('*');
    await turn(form, true);
    await expectText(form).toContain('The whole post’s score stands in all of them');
    await page.getByLabel('Tag query').fill('zentro');
    await expectText(form).toMatch(/relabels \d+ of them.*Toward the tag \w+ \S+ Whole post \w+/);
    await targetsIn(form).toBe('Zentro');
    await expectAccessible(page);
    await button(page, 'Add tag').click();

    await expectPosts(page, 'zentro', 2);
    const sign = card(page, 'zentro').getByRole('img', { name: 'toward the tag' });
    await sign.waitFor();
    await targetsIn(panel(page, 'Sample posts')).toBe('Zentro');
    await expectText(panel(page, 'Sample posts')).toContain(`${MIXED} Negative`);
    await expectAccessible(page);

    await service.send('shop', later);
    await service.archived();
    await card(page, 'zentro').getByTitle('Open the posts').click();
    const dialog = page.getByRole('dialog');
    await targetsIn(dialog).toBe('Zentro');
    await expectText(dialog.locator('.post').nth(0)).toContain(`${MIXED} 201 copies Negative`);
    await expectText(dialog.locator('.post').nth(1)).toContain(`${SWAPPED} 302 copies Positive`);
    await expectAccessible(page);
    await page.keyboard.press('Escape');

    await page.getByRole('link', { name: 'Alerts', exact: true }).click();
    await targetsIn(page.locator('.alert')).toBe('Zentro');

    await page.getByRole('link', { name: 'Live', exact: true }).click();
    await page.setViewportSize({ width: 360, height: 800 });
    await button(page, 'Edit zentro').click();
    await targetsIn(dialog).toBe('Zentro');
    await expectAccessible(page);
    await turn(dialog, false);
    await expectText(dialog).toContain('past is counted again');
    await button(page, 'Save').click();
    await sign.waitFor({ state: 'detached' });
    await panel(page, 'Sample posts').getByText('wonderful').first().waitFor();
    await expect.poll(() => page.getByTitle('The score is toward this').count()).toBe(0);
    expect(await service.get('/api/tags')).toMatchObject([{ sentiment: 'post' }]);

    await page.getByRole('link', { name: 'Models', exact: true }).click();
    const trial = panel(page, 'Try a sentence');
    await trial.getByLabel('Sentence', { exact: true }).fill(MIXED);
    await trial.getByLabel('Toward', { exact: true }).fill('malvix');
    await expectText(trial).toMatch(/Positive .*Scored toward “Malvix”/);
    await targetsIn(trial).toBe('Malvix');
    await expectAccessible(page);
    await trial.getByLabel('Toward', { exact: true }).fill('quorra');
    await expectText(trial).toContain('The target is not in it');
  });

  it('says when the model has no notion of a target', async () => {
    const { page } = await openDashboard({ posts: postsAt(0, 1, MIXED), args: ['--model', 'afinn'] });
    await page.getByLabel('Tag query').fill('zentro');
    await turn(page, true);
    await expectText(page.locator('form')).toContain('The model in use only scores whole posts');
  });
});

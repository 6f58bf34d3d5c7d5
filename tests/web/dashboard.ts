import axe from 'axe-core';
import { expect } from 'vitest';
import { openPage } from '../support/browser.ts';
import { startService } from '../support/service.ts';

export const START = Date.parse('2015-02-20T12:00:00Z');
export const GLAD = 'I love this #tea, it is wonderful';
export const CROSS = 'I hate this #tea, it is terrible';

const iso = (seconds) => new Date(START + seconds * 1000).toISOString();

/** The part of an address that shows the stream `shop` for five minutes from START: sixty windows. */
export const FIVE_MINUTES = `stream=shop&from=${iso(0)}&to=${iso(300)}`;

let lastId = 0;

export function postsAt(seconds, count, text, fields = {}) {
  return Array.from({ length: count }, () => ({ id: String(++lastId), time: iso(seconds), text, ...fields }));
}

/** A service with these tags, these posts in the stream `shop`, and a page on it. */
export async function openDashboard({ tags = [], posts = [], query = '', args = [], env = {}, ...options } = {}) {
  const service = await startService({ args, env });
  for (const tag of tags) await service.createTag(tag);
  if (posts.length > 0) {
    await service.send('shop', posts);
    await service.archived();
  }
  return { service, page: await openPage(`${service.url}/?${query}`, options) };
}

export const button = (within, name) => within.getByRole('button', { name, exact: true });
export const panel = (page, name) => page.getByRole('region', { name, exact: true });
export const card = (page, name) => page.getByRole('article', { name, exact: true });
export const addressOf = (page) => Object.fromEntries(new URL(page.url()).searchParams);

/** Waits for a locator's text, with runs of white space as one space. */
export function expectText(locator) {
  return expect.poll(async () => (await locator.allInnerTexts()).join(' ').replace(/\s+/g, ' '));
}

export function expectPosts(page, tag, count) {
  return expectText(card(page, tag).getByTitle('Open the posts')).toBe(count.toLocaleString('en-US'));
}

export async function addTag(page, query) {
  await page.getByLabel('Tag query').fill(query);
  await button(page, 'Add tag').click();
  await card(page, query).waitFor();
}

/** The place of a window on screen, when `points` are charted. */
export async function placeOfWindow(page, index, { points = 60, chart = /volume/ } = {}) {
  const slider = page.getByRole('slider', { name: /Chart cursor/ });
  await slider.evaluate((element) => element.scrollIntoView({ block: 'nearest' }));
  const cursor = await slider.boundingBox();
  const canvas = await page.getByRole('img', { name: chart }).boundingBox();
  return {
    x: cursor.x + ((index + 0.5) / points) * cursor.width,
    top: canvas.y + 14,
    bottom: canvas.y + canvas.height - 36,
  };
}

export async function downloadOf(page, link) {
  const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
  return Buffer.concat(await (await download.createReadStream()).toArray()).toString();
}

/** Searches the heap for Chart.js instances, so that leaked ones are found too, and leaves them in `window.charts`. */
export async function findCharts(page) {
  await page
    .getByRole('img', { name: /^Chart of/ })
    .first()
    .waitFor();
  const session = await page.context().newCDPSession(page);
  const { result } = await session.send('Runtime.evaluate', { expression: 'Object.prototype' });
  const { objects } = await session.send('Runtime.queryObjects', { prototypeObjectId: result.objectId });
  const found = await session.send('Runtime.callFunctionOn', {
    objectId: objects.objectId,
    functionDeclaration: `function () {
      window.charts = this.filter((each) => Object.hasOwn(each, 'chartArea') && Object.hasOwn(each, 'canvas'));
      return window.charts.length;
    }`,
  });
  await session.detach();
  return found.result.value;
}

/** What Chart.js has been given for a line, with its parts joined. Call `findCharts` first. */
export function readLine(page, chartName, label) {
  return page.evaluate(
    ([chartName, label]) => {
      const chart = window.charts.find(({ canvas }) => canvas?.ariaLabel.includes(chartName));
      const parts = chart.data.datasets.filter(
        (dataset) =>
          dataset.label === label || (dataset.label.startsWith(`${label} (`) && !dataset.label.endsWith('(mean)')),
      );
      if (parts.length === 0) return undefined;
      const times = parts[0].data.map(({ x }) => x);
      const placesOf = (some) => some.flatMap(({ data }) => data).filter(({ y }) => y !== null);
      const indexesOf = (keep) => placesOf(parts.filter(keep)).map(({ x }) => times.indexOf(x));
      const values = new Map(placesOf(parts).map(({ x, y }) => [x, y]));
      return {
        color: parts[0].borderColor,
        times,
        values: times.map((time) => values.get(time) ?? null),
        dotted: indexesOf(({ borderDash }) => borderDash),
        fullStrength: indexesOf(({ borderColor }) => borderColor === parts[0].borderColor),
        ticks: chart.scales.x.ticks.map((tick) => tick.label),
      };
    },
    [chartName, label],
  );
}

export function expectLine(page, chartName, label, pick = (line) => line) {
  return expect.poll(async () => {
    const line = await readLine(page, chartName, label);
    return line && pick(line);
  });
}

/** No serious accessibility finding, or with `impacts` none of those, and no sideways scroll. */
export async function expectSoundPage(page, impacts = ['serious', 'critical']) {
  await expect.poll(() => page.getByRole('status', { name: 'Loading' }).count()).toBe(0);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  const serious = violations.filter(({ impact }) => impacts.includes(impact));
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
}

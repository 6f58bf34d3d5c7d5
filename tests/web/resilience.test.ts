import { expect, it } from 'vitest';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { startService } from '../support/service.ts';
import {
  button,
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
  START,
} from './dashboard.ts';
import { reachableBytes } from './heap.ts';

const risingWindows = (first, count) =>
  Array.from({ length: count }, (_, index) => postsAt((first + index) * 5, 1 + (index % 7), GLAD)).flat();
const risingCounts = (count) => Array.from({ length: count }, (_, index) => 1 + (index % 7));
const filled = ({ values }) => values.filter(Boolean);

/** Lets a test cut the page's socket and keep it down, and send it messages of its own. */
function switchboard() {
  const board = { down: false, client: undefined, server: undefined, last: undefined, rewrite: (message) => message };
  board.prepare = (page) =>
    page.routeWebSocket(/\/api\/live/, (client) => {
      if (board.down) return client.close();
      board.client = client;
      board.server = client.connectToServer();
      board.server.onMessage((text) => client.send(JSON.stringify(board.rewrite(JSON.parse(text)))));
    });
  return board;
}

/** Headless tabs are never hidden, so this does what a browser does to one: no frames, and `document.hidden`. */
function hideTab() {
  const { requestAnimationFrame, cancelAnimationFrame } = window;
  const waiting = new Map();
  let lastId = 1e6;
  Object.defineProperty(document, 'hidden', { value: true, configurable: true });
  window.requestAnimationFrame = (callback) => waiting.set(++lastId, callback) && lastId;
  window.cancelAnimationFrame = (id) => waiting.delete(id);
  window.showTab = () => {
    delete document.hidden;
    Object.assign(window, { requestAnimationFrame, cancelAnimationFrame });
    for (const callback of waiting.values()) callback(performance.now());
    return waiting.size;
  };
}

describeInBrowser('the page in bad weather', () => {
  it('shows a banner while reconnecting, and leaves no hole for what it missed', async () => {
    const board = switchboard();
    const query = 'stream=shop&range=15m';
    const { page, service } = await openDashboard({
      tags: ['#tea'],
      posts: risingWindows(0, 7),
      query,
      prepare: board.prepare,
    });
    await expectPosts(page, '#tea', 28);
    await findCharts(page);

    board.down = true;
    await board.client.close();
    await page.getByText('Reconnecting…').waitFor();
    // More windows than a snapshot holds.
    await service.send('shop', risingWindows(7, 133));
    await service.createTag('coffee');
    await service.counted();
    board.down = false;

    await page.getByText('Reconnecting…').waitFor({ state: 'detached' });
    await expectLine(page, 'volume', '#tea', filled).toEqual(risingCounts(140));
    await card(page, 'coffee').waitFor();
  });

  it('outlives a restart of the service', async () => {
    const { page, service } = await openDashboard({ tags: ['#tea'], posts: postsAt(0, 3, GLAD) });
    await expectPosts(page, '#tea', 3);
    await service.stop('SIGKILL');
    await page.getByText('Reconnecting…').waitFor();
    await button(page, '1h').click();
    await expectText(panel(page, 'Sentiment and volume').getByRole('alert')).toContain('cannot be reached');

    const restarted = await startService({ like: service, args: ['--port', new URL(service.url).port] });
    await restarted.send('shop', postsAt(10, 4, GLAD));
    await expectPosts(page, '#tea', 7);
  });

  it('says how far counting is behind', async () => {
    const board = switchboard();
    const { page } = await openDashboard({ prepare: board.prepare });
    board.rewrite = (message) => ({ ...message, status: { ...message.status, behindSeconds: 42 } });
    await expectText(page.getByRole('status')).toContain('Counting is 42 seconds behind');
    const slowModel = { name: 'hf:a/b', postsPerSecond: 49.98 };
    board.rewrite = (message) => ({ ...message, status: { ...message.status, behindSeconds: 42, slowModel } });
    await expectText(page.getByRole('status')).toContain('the model hf:a/b, which scores 50 posts/s');
    board.rewrite = (message) => message;
    await expectText(page.getByRole('status')).not.toContain('behind');
  });

  it('has every window at its own time after 120 went by in a hidden tab, without catching up', async () => {
    const { page, service } = await openDashboard({
      tags: ['#tea'],
      posts: risingWindows(0, 7),
      query: 'stream=shop&range=15m',
    });
    await findCharts(page);
    await expectLine(page, 'volume', '#tea', filled).toEqual(risingCounts(7));

    await page.evaluate(hideTab);
    for (let first = 7; first < 127; first += 28) await service.send('shop', risingWindows(first, 28));
    await expectPosts(page, '#tea', 21 * 28);
    const updates = await page.evaluate(() => {
      let count = 0;
      for (const chart of window.charts) {
        const { update } = chart;
        chart.update = () => ++count && update.call(chart);
      }
      window.showTab();
      return { count, animated: window.charts.some((chart) => chart.options.animation) };
    });

    expect(updates).toEqual({ count: 2, animated: false });
    const placed = ({ values, times }) =>
      times.flatMap((time, index) => (values[index] ? [[time, values[index]]] : []));
    await expectLine(page, 'volume', '#tea', placed).toEqual(
      risingCounts(147).map((count, index) => [START + index * 5000 + 2500, count]),
    );
  });

  it('keeps its two charts, its points and its heap level through 20,000 updates and 200 tags added and removed', async () => {
    const tags = Array.from({ length: 20 }, (_, index) => `word${index}`);
    const posts = tags.flatMap((tag) => [...postsAt(0, 1, tag), ...postsAt(300, 1, tag)]);
    const { page, service } = await openDashboard({
      tags,
      posts,
      query: FIVE_MINUTES,
      prepare: (page) => page.addInitScript(keepSocket),
    });
    for (const tag of tags) await expectPosts(page, tag, 1);
    const [stream] = await service.get('/api/streams');
    await findCharts(page);
    for (const tag of tags) await expectLine(page, 'volume', tag).toBeDefined();
    const countLines = () => page.evaluate(() => window.charts.map(({ data }) => data.datasets.length));
    const linesBefore = await countLines();
    let sent = 0;

    async function heapAfter({ cycles, updates }) {
      for (let cycle = 0; cycle < cycles; cycle += 10) {
        const added = [];
        for (let index = cycle; index < cycle + 10; index++) added.push(await service.createTag(`passing${index}`));
        await expectText(card(page, added[9].name)).toContain('0 posts');
        await page.evaluate(pushUpdates, { stream, tags, first: sent, count: (updates * 10) / cycles, start: START });
        sent += (updates * 10) / cycles;
        for (const { id } of added) await service.call('DELETE', `/api/tags/${id}`);
      }
      await expect.poll(() => page.getByRole('article').count()).toBe(20);
      await expect.poll(countLines).toEqual(linesBefore);
      return reachableBytes(page);
    }

    const warm = await heapAfter({ cycles: 50, updates: 5000 });
    const later = await heapAfter({ cycles: 150, updates: 15_000 });
    expect(later - warm).toBeLessThan(400_000);
    expect(await findCharts(page)).toBe(2);
    const sizes = () =>
      page.evaluate(() => window.charts.map(({ data }) => Math.max(...data.datasets.map((line) => line.data.length))));
    await expect.poll(sizes).toEqual([60, 60]);
    await expectLine(page, 'volume', 'word19', ({ values }) => Math.max(...values)).toBeGreaterThan(19_000);
  }, 240_000);

  it('asks for a token, and gives a read-only one nothing to change', async () => {
    const [token, readToken] = ['full-token-for-this-test-0001', 'read-token-for-this-test-0002'];
    const service = await startService({ args: ['--token', token, '--read-token', readToken] });
    const page = await openPage(`${service.url}/?range=1h`);
    const signIn = async (secret) => {
      await page.getByLabel('Token').fill(secret);
      await button(page, 'Sign in').click();
    };

    await signIn(token);
    await page.getByLabel('Tag query').fill('#tea');
    await page.keyboard.press('Enter');
    await button(page, 'Remove #tea').waitFor();
    await button(page, 'Sign out').click();

    await signIn(readToken);
    await page.getByText('Read-only', { exact: true }).waitFor();
    await page.getByText('Connected').waitFor();
    await card(page, '#tea').waitFor();
    expect(await page.getByRole('button', { name: /Add tag|Remove|Edit/ }).count()).toBe(0);
    expect(page.url()).toBe(`${service.url}/?range=1h`);
  });
});

function keepSocket() {
  window.WebSocket = class extends WebSocket {
    constructor(url) {
      super(url);
      window.socket = this;
    }
  };
}

/** The server sends four messages a second, so these go straight to the page's socket. Half lie outside the range. */
async function pushUpdates({ stream, tags, first, count, start }) {
  for (let update = first; update < first + count; update++) {
    const round = Math.floor(update / tags.length);
    const time = new Date(start + (round % 2 ? round % 60 : 60 + round) * 5000).toISOString();
    const samples = [{ id: `u${update}`, time, text: `update ${update}`, score: 0, sentiment: 'neutral' }];
    const mix = { count: update, scored: update, avgSentiment: 0, positive: 0, neutral: update, negative: 0 };
    const windows = [{ tagId: tags[update % tags.length], start: time, ...mix, samples }];
    const data = JSON.stringify({ type: 'windows', windows, status: { stream, behindSeconds: 0 }, changed: [] });
    window.socket.dispatchEvent(new MessageEvent('message', { data }));
    if (update % 250 === 0) await new Promise(requestAnimationFrame);
  }
}

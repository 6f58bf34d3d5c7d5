import { chromium } from 'playwright-core';
import { sleep } from '../../core/base/time.ts';
import { runProgram } from '../../tools/services/programs.ts';
import type { Arena } from './arena.ts';
import { withServed } from './served.ts';
import { cpuSeconds } from './usage.ts';

const SETTLE_MS = 12_000;
const WATCH_MS = 20_000;

/** The share of one core that a service with ten tags, a few old posts and no traffic uses. */
export function measureIdle(arena: Arena, args: string[]): Promise<number> {
  return arena.withScratch((dir) =>
    withServed(dir, ['--no-demo', ...args], async (served) => {
      await served.track(Array.from({ length: 10 }, (_, index) => `idle${index}`));
      const post = { method: 'POST', headers: { 'content-type': 'application/x-ndjson' }, body: '{"text":"#idle1"}' };
      await served.request('/api/streams/live/posts', post);
      await sleep(SETTLE_MS);
      const before = cpuSeconds([served.pid]);
      await sleep(WATCH_MS);
      return (cpuSeconds([served.pid]) - before) / (WATCH_MS / 1000);
    }),
  );
}

/** Seconds from starting `serve` on an empty folder until an open browser has drawn a tag's line. */
export async function measureFirstChart(arena: Arena): Promise<number> {
  const executablePath = (await runProgram('which', ['chromium'])).trim();
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-background-networking', '--disable-component-update'],
  });
  try {
    const page = await browser.newPage({ bypassCSP: true });
    const launched = performance.now();
    return await arena.withScratch((dir) =>
      withServed(dir, [], async ({ url }) => {
        await page.goto(url);
        await page.waitForFunction(HAS_COLOURED_PIXELS, undefined, { polling: 50 });
        return (performance.now() - launched) / 1000;
      }),
    );
  } finally {
    await browser.close();
  }
}

// Axes and grid are grey, so strong colour means data.
const HAS_COLOURED_PIXELS = `[...document.querySelectorAll('canvas')].some((canvas) => {
  if (canvas.width === 0) return false;
  const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
  for (let at = 0; at < data.length; at += 4) if (data[at + 3] > 200 && Math.abs(data[at] - data[at + 2]) > 90) return true;
  return false;
})`;

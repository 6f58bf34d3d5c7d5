import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { describeUnless } from './services.ts';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];
const USUAL_PLACES = [
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
];
// Playwright turns off the browser's background networking by itself.
const FLAGS = ['--disable-gpu', '--disable-quic'];

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const candidates = process.env.CHROMIUM_PATH ? [process.env.CHROMIUM_PATH] : [...onPath, ...USUAL_PLACES];
  return candidates.find((path) => existsSync(path));
}

let browser: Browser;

/** A suite whose tests share one Chromium. Without one it is skipped with the reason, or fails under CI=true. */
export function describeInBrowser(name, suite) {
  const executablePath = findChromium();
  const problem = executablePath ? undefined : 'no Chromium was found on PATH or at CHROMIUM_PATH';
  return describeUnless(problem, name, () => {
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: FLAGS });
    });
    afterAll(() => browser?.close());
    suite();
  });
}

/**
 * Opens a page that closes with the current test. The test fails if the page throws, breaks its content security
 * policy or asks another origin for anything. `prepare` runs before the page loads.
 */
export async function openPage(url, { prepare = undefined, ...options } = {}) {
  const defaults = { viewport: { width: 1400, height: 900 }, locale: 'en-US', timezoneId: 'UTC' };
  const context = await browser.newContext({ ...defaults, ...options });
  context.setDefaultTimeout(45_000);
  const page = await context.newPage();
  const faults = [];
  page.on('pageerror', (error) => faults.push(String(error)));
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => new URL(request.url()).origin !== new URL(url).origin && faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await prepare?.(page);
  await page.goto(url);
  return page;
}

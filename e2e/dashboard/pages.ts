import { readFile } from 'node:fs/promises';
import { launchBrowser } from '@tailrun/testing';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

/** Gives a file one browser, and returns the function with which a test opens a page in a fresh profile. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());

  /** The test fails if the page throws, opens a dialog, breaks its security policy or calls on another origin. */
  return async function open(address: string, options: BrowserContextOptions = {}): Promise<Page> {
    const context = await browser.newContext(options);
    context.setDefaultTimeout(90_000);
    const page = await context.newPage();
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(`error: ${error.message}`));
    page.on('dialog', (dialog) => (faults.push(`dialog: ${dialog.message()}`), dialog.dismiss()));
    page.on('console', (message) => {
      // Some tests mean the API to refuse, which the browser logs too.
      const isRefusal =
        message.text().startsWith('Failed to load resource') && message.location().url.includes('/api/');
      if (message.type() === 'error' && !isRefusal) faults.push(`console: ${message.text()}`);
    });
    page.on('request', (request) => {
      const url = new URL(request.url());
      if (url.protocol !== 'data:' && url.origin !== new URL(address).origin) faults.push(`request: ${url}`);
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(address);
    return page;
  };
}

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
export const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });
export const plot = (page: Page, title: string) =>
  page.getByRole('img', { name: `Plot: ${title}`, exact: true }).locator('> svg');
export const table = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
export const status = (page: Page, name: string) => page.locator('.status', { hasText: name });

/** The texts under a heading of a table. */
export async function column(page: Page, name: string, heading: string): Promise<string[]> {
  await table(page, name).waitFor();
  const position = (await table(page, name).locator('thead th').allTextContents()).indexOf(heading);
  return table(page, name)
    .locator(`tbody td:nth-child(${position + 1})`)
    .allTextContents();
}

export function eventually<Value>(probe: () => Promise<Value>) {
  return expect.poll(probe, { timeout: 90_000 });
}

export async function download(page: Page, item: string): Promise<string> {
  await page.getByText('Download', { exact: true }).click();
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, item).click()]);
  return readFile(await file.path(), 'utf8');
}

/** Presses Tab until the focus is on something with this text or label. */
export async function tabTo(page: Page, name: string): Promise<void> {
  for (let presses = 0; presses < 80; presses++) {
    await page.keyboard.press('Tab');
    const focused = await page.evaluate(() => document.activeElement?.ariaLabel ?? document.activeElement?.textContent);
    if (focused === name) return;
  }
  throw new Error(`Tab never reaches "${name}"`);
}

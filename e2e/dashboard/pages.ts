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

export async function save(page: Page, what: string, form: string): Promise<string> {
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, `Save ${what} as ${form}`).click()]);
  return readFile(await file.path(), 'utf8');
}

/** The texts that reach beyond the side of the screen or of a box that hides the rest, and numbers split over lines. */
export function cutTexts(page: Page): Promise<string[]> {
  return page.evaluate(async () => {
    await document.fonts.ready;
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    const { scrollWidth, clientWidth } = document.documentElement;
    const cut = scrollWidth > clientWidth ? ['the page scrolls sideways'] : [];
    const texts = document.createTreeWalker(document.querySelector('main')!, NodeFilter.SHOW_TEXT);
    const range = document.createRange();
    while (texts.nextNode()) {
      const node = texts.currentNode as Text;
      const parent = node.parentElement!;
      if (!node.data.trim() || !parent.checkVisibility() || parent.closest('select, .editor, title')) continue;
      range.selectNodeContents(node);
      const { left, right } = range.getBoundingClientRect();
      const boxes = [{ left: 0, right: clientWidth }];
      for (let box: Element | null = parent; box; box = box.parentElement) {
        if (getComputedStyle(box).overflowX !== 'visible' || box.matches('td, .card'))
          boxes.push(box.getBoundingClientRect());
      }
      if (boxes.some((box) => left < box.left - 1 || right > box.right + 1) || /\d…/.test(node.data))
        cut.push(node.data);
      for (const { 0: number, index } of node.data.matchAll(/\d\.\d+(e-?\d+)?/g)) {
        range.setStart(node, index);
        range.setEnd(node, index + number.length);
        if (new Set([...range.getClientRects()].map(({ top }) => top)).size > 1) cut.push(number);
      }
    }
    return cut;
  });
}

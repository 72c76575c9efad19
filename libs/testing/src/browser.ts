import type { Browser } from 'playwright-core';
import { findChromium } from './system-packages';

/** A headless Chromium that makes no request of its own. */
export async function launchBrowser(): Promise<Browser> {
  // Slow to load, and most tests need no browser.
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });
}

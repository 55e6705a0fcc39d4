// The installed dashboard, opened in Chromium at the size of a phone.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';

const { chromium } = createRequire(join(process.env.HA_CACHE, 'node/'))('playwright-core');

export const CHROMIUM = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);

export async function openDashboard(home, kettle, { height = 844, scale = 1 } = {}) {
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
  const browser = await chromium.launch({ executablePath: CHROMIUM, args });
  const page = await browser.newPage({
    viewport: { width: 390, height },
    deviceScaleFactor: scale,
    isMobile: true,
    hasTouch: true,
    serviceWorkers: 'block',
  });
  page.setDefaultTimeout(120_000);
  const tokens = { ...home.tokens, hassUrl: home.url, clientId: `${home.url}/`, expires: 0 };
  await page.addInitScript((text) => globalThis.localStorage.setItem('hassTokens', text), JSON.stringify(tokens));
  const show = async (view) => {
    await page.goto(`${home.url}/kettled-${kettle.id}/${view}`);
    await page.locator('hui-section ha-card').filter({ visible: true }).first().waitFor();
  };
  return { browser, page, show };
}

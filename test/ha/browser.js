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
  page.setDefaultTimeout(40_000);
  const tokens = { ...home.tokens, hassUrl: home.url, clientId: `${home.url}/`, expires: 0 };
  await page.addInitScript((text) => globalThis.localStorage.setItem('hassTokens', text), JSON.stringify(tokens));
  const show = async (view, id = kettle.id) => {
    const path = `/kettled-${id}/${view}`;
    // Loading Home Assistant afresh takes far longer than going there as its own links do.
    const follow = (to) => {
      globalThis.history.pushState(null, '', to);
      globalThis.dispatchEvent(new Event('location-changed'));
    };
    await (page.url().includes(`/kettled-${id}/`) ? page.evaluate(follow, path) : page.goto(home.url + path));
    await page.waitForTimeout(500);
    await page.locator('hui-section ha-card').filter({ visible: true }).first().waitFor();
  };
  const seen = (text) => page.getByText(text, { exact: true }).filter({ visible: true }).first();
  /** A finger, because a tile's words lie under the element that takes the tap. */
  const tap = async (text) => {
    await seen(text).evaluate((element) => element.scrollIntoView({ block: 'center' }));
    await seen(text).hover({ force: true, trial: true });
    const { x, y } = await seen(text).boundingBox();
    await page.touchscreen.tap(x + 5, y + 5);
  };
  const field = (label) =>
    page
      .getByRole('textbox', { name: label, exact: true })
      .or(page.getByRole('spinbutton', { name: label, exact: true }))
      .filter({ visible: true })
      .first();
  /** Types after whatever the field holds, as a thumb does. */
  const type = async (label, text) => {
    await field(label).click();
    await page.keyboard.type(text);
    await page.keyboard.press('Tab');
  };
  const replace = async (label, text) => {
    await field(label).fill('');
    await type(label, text);
  };
  const choose = async (label, option) => {
    await page.locator('ha-select').filter({ hasText: label, visible: true }).first().click();
    await page.locator('ha-dropdown-item').filter({ hasText: option, visible: true }).first().click();
  };
  const agree = async (question) => {
    await seen(question).waitFor();
    await page.getByRole('button', { name: 'OK' }).click();
    await seen(question).waitFor({ state: 'hidden' });
  };
  return { browser, page, show, seen, tap, field, type, replace, choose, agree };
}

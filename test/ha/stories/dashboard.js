import { CHROMIUM, openDashboard } from '../browser.js';
import { PALE_ALE } from '../kettled.js';

async function onAPhone(t, { home, kettle }) {
  if (!CHROMIUM) return t.pass('the dashboard', { skip: 'chromium is not on PATH' });
  const name = '<b>x</b> ![y](z) {{ 7 * 7 }}';
  await kettle.send('schedule/set', { ...PALE_ALE, boil: { minutes: 60, additions: [{ name, minutes: 30 }] } });
  const { browser, page, show, seen, tap } = await openDashboard(home, kettle);
  t.teardown(() => browser.close());

  for (const view of ['settings', 'calculators', 'past-brews', 'more', 'manual', 'recipe', 'brew']) {
    await show(view);
    const faults = page.locator('hui-error-card, hui-warning').filter({ visible: true });
    t.equal(await faults.count(), 0, `the ${view} page has no broken card`);
  }
  await tap('Start now');
  await tap('Water is in');
  await home.shows('sensor.brewery_stage', 'prime');
  await seen(`${name} (boil, 30 min)`).waitFor();
  t.pass("an addition's name stays text");

  await tap('Skip');
  await seen('Skip the rest of this stage?').waitFor();
  t.equal((await kettle.state()).stage, 'prime', 'Skip asks first');
  await page.getByRole('button', { name: 'OK' }).click();
  await home.shows('sensor.brewery_stage', 'strike');
  await seen('Skip the rest of this stage?').waitFor({ state: 'hidden' });
  await tap('Abort brew');
  await seen('Abort this brew? It cannot be resumed.').waitFor();
  t.equal((await kettle.state()).mode, 'auto', 'Abort asks first');
  await page.getByRole('button', { name: 'OK' }).click();
  await home.shows('sensor.brewery_mode', 'idle');
}

export const dashboard = [['the dashboard works on a phone, and asks before skip and abort', onAPhone]];

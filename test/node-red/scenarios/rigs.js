// The panel on each rig that has more than a kettle.
import assert from 'node:assert/strict';
import { SCHEDULE } from '../support/kettled.js';
import { examples } from '../support/node-red.js';
import { PHONE, atPanel } from '../support/panel.js';
import { freePort } from '../support/processes.js';

const RIGS = {
  'all-in-one': { heater: 'primary', called: 'element', readings: { kettle: 'wort' } },
  rims: { heater: 'tube', called: 'tube heater', readings: { outlet: 'wort', kettle: 'boil kettle' } },
  herms: { heater: 'sparge', called: 'tank heater', readings: { outlet: 'wort', sparge: 'tank' }, stirs: true },
};

export default async function ({ check, screenshot, ...start }) {
  const [red, port] = [await start.nodeRed(), await freePort()];
  await red.deploy(examples(['brew-day-panel'], port));
  const page = await start.page(`${red.url}/dashboard/brew`, PHONE);
  let kettled;
  const { button, press, sees, field, inDialog, answer } = atPanel(page, () => kettled);
  const lit = (name) => page.locator('.k-chip.k-on').getByText(name, { exact: true }).waitFor();

  for (const [rig, { heater, called, readings, stirs }] of Object.entries(RIGS)) {
    kettled = await start.kettled({ port, rig });

    await check(`${rig}: a cleaning run asks before it heats, and ends with its countdown`, async () => {
      await field('Target °C').fill('25');
      await field('Countdown min').fill('10');
      for (const name of [called, 'pump', 'stop everything after the countdown']) await field(name).check();
      await screenshot(page, `${rig}-idle`);
      await press('Enter manual mode');
      assert.deepEqual(kettled.commands, []);
      await inDialog('Heat');
      await sees('Everything stops when the countdown ends.');
      assert.ok((await kettled.send('sim/step', { seconds: 60 })).onSeconds[heater] > 0);
      await page.getByRole('switch', { name: called, exact: true, checked: true }).waitFor();
      assert.doesNotMatch(await page.innerText('body'), /\boff\b/i);
      await kettled.runUntil(({ mode }) => mode === 'idle', 120);
      await button('Enter manual mode').waitFor();
    });

    await check(`${rig}: the mash shows its grain and its wort, and the cooling its chiller`, async () => {
      await kettled.send('schedule/set', SCHEDULE);
      await press('Start brew');
      await answer('water');
      await kettled.runUntil(({ stage, outputs }) => stage === 'strike' && outputs[heater]);
      await lit(called);
      if (stirs) await lit('water pump');
      await answer('add-malt');
      const { probes } = await kettled.step(180);
      await page
        .locator('.k-figures')
        .getByText(`${probes.mash.toFixed(1)} °Cgrain`)
        .waitFor();
      for (const [probe, label] of Object.entries(readings)) await sees(`${label} ${probes[probe].toFixed(1)} °C`);
      await screenshot(page, rig);
      await kettled.send('brew/goto', { step: 'cool' });
      await answer('remove-malt');
      await answer('cool', 'Start');
      await lit('chiller');
      assert.deepEqual(page.errors, []);
    });

    await kettled.stop();
    await sees('kettled is offline, so');
  }
}

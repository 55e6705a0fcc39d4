// A brew day in Chromium. The test moves the clock; all else is done by pressing what a brewer would press.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { examples } from '../support/node-red.js';
import { atPanel } from '../support/panel.js';
import { until } from '../support/processes.js';

const RECIPE = readFileSync(new URL('../../../examples/recipes/pale-ale.xml', import.meta.url), 'utf8');
const NAME = 'Garage Pale Ale';
const CALCULATIONS = {
  strike: [['5', '15', '66'], /72\.4 °C/],
  'first-wort': [['5', '15'], /1\.088/],
  hydrometer: [['1.050', '20', '20'], /1\.050/],
  refractometer: [['12', '1'], /1\.048/],
  'boil-off': [['30', '1.040', '1.060'], /Boil off 10 L/],
  dilution: [['20', '1.060', '', '30'], /1\.040/],
  gravity: [['', '', '12'], /1\.048/],
  abv: [['1.050', '1.010'], /5\.[23] %/],
  'boiling-point': [['0'], /100 °C/],
};

export default async function ({ check, screenshot, ...start }) {
  const red = await start.nodeRed();
  let kettled = await start.kettled();
  await red.deploy(examples(['brew-day-panel'], kettled.port));
  const page = await start.page(`${red.url}/dashboard/brew`);

  const { button, press, sees, toggle, field, upload, inDialog, answer } = atPanel(page, () => kettled);

  await check('a file that is no recipe, or too large, is refused with the reason', async () => {
    await page.getByRole('link', { name: 'load a recipe' }).click();
    await upload(Buffer.from(RECIPE.slice(0, 400)));
    await sees('truncated');
    await upload(Buffer.alloc(2e6, ' '));
    await sees('over 950 kB');
  });

  await check('a UTF-16 recipe with no mash can be saved as boil only, and deleted', async () => {
    const extract = RECIPE.replace(/<MASH>[^]*<\/MASH>/, '')
      .replace(NAME, 'Kölsch <b>')
      .replace('<b>', '&lt;b&gt;');
    await upload(Buffer.from(`\uFEFF${extract}`, 'utf16le'));
    await sees('no mash steps: supply the mash, or brew it as boil only.');
    await page.getByRole('combobox').selectOption('none');
    await press('Save recipe');
    await sees('Saved Kölsch <b>.');
    await press('Delete');
    await inDialog('Delete');
    await button('Load').waitFor({ state: 'detached' });
  });

  await check('a recipe is uploaded and loaded', async () => {
    await upload(Buffer.from(RECIPE));
    await sees(`Saved ${NAME}.`);
    assert.equal(await button('Sync with Brewfather').count(), 0);
    await press('Load');
    await until('the schedule', async () => (await field('Name').inputValue()) === NAME);
    await screenshot(page, 'recipes');
  });

  await check('the schedule editor explains a bad value, and changes only what was edited', async () => {
    const expected = await kettled.send('schedule/get');
    await page.getByLabel('Rest 1 °C').fill('152');
    await press('Save schedule');
    await sees('Rest 1 temperature must be');
    await page.getByLabel('Rest 1 °C').fill('67');
    await press('+ rest');
    await page.getByLabel('Rest 2 °C').fill('72');
    await page.getByLabel('Rest 2 min').fill('15');
    await press('Save schedule');
    expected.rests = [
      { ...expected.rests[0], temperature: 67 },
      { temperature: 72, minutes: 15 },
    ];
    await until('the change', async () => (await kettled.send('schedule/get')).rests.length === 2);
    assert.deepEqual(await kettled.send('schedule/get'), expected);
  });

  await check('the brew starts, and shows its stage, timer and chart', async () => {
    await page.getByRole('link', { name: 'Go and brew' }).click();
    await press('Start brew');
    await kettled.reaches('the brew', ({ mode }) => mode === 'auto');
    await answer('water');
    await answer('add-malt');
    const { timer } = await kettled.runUntil((state) => state.timer.state === 'running');
    const { summary } = await kettled.step(90 - timer.elapsedSeconds);
    await page.getByRole('heading', { name: summary }).waitFor();
    await page.getByRole('timer').getByText('58:30').waitFor();
    await page.locator('.nrdb-ui-chart canvas').waitFor();
    const points = await (await fetch(`${red.url}/dashboard/_debug/datastore/kettled-brew-day-panel-chart`)).json();
    assert.equal(points.findLast(({ topic }) => topic === 'target °C').payload.y, 67);
  });

  await check('skip and abort ask first', async () => {
    const before = kettled.commands.length;
    for (const action of ['Skip step', 'Abort brew']) {
      await press(action);
      await inDialog('Cancel');
    }
    await press('Skip step');
    await screenshot(page, 'confirm');
    await inDialog('Skip');
    await sees('Rest 2 of 2');
    assert.deepEqual(kettled.commands.slice(before), ['brew/skip']);
  });

  await check('a skip that is confirmed after its step has ended skips nothing', async () => {
    await press('Skip step');
    await kettled.runUntil(({ stage }) => stage === 'mash-out');
    await page.locator('h2', { hasText: 'Mash-out' }).waitFor();
    await inDialog('Skip');
    await sees('nothing was changed');
    await press('Close');
    assert.equal((await kettled.state()).stage, 'mash-out');
  });

  await check('pause and stop work, and the panel rides out a restart of kettled', async () => {
    await press('Pause, no heat');
    await press('Unpause');
    await press('Stop');
    await page.locator('[data-prompt="resume"]').waitFor();
    await kettled.stop('SIGTERM');
    await sees('kettled is offline, so');
    kettled = await start.kettled({ port: kettled.port });
    await answer('resume', 'Resume');
  });

  await check('additions are called for by name, and the brew runs to its end', async () => {
    await answer('remove-malt');
    await kettled.runUntil(({ additions }) => additions[0].status === 'due');
    await sees('Add 20 g of Magnum.');
    await screenshot(page, 'brew');
    await press('Added');
    await kettled.reaches('the acknowledgement', ({ additions }) => additions[0].status === 'added');
    await page.getByLabel('Note for the log').fill('Smells of biscuits');
    await press('Add note');
    await page.getByPlaceholder('Noted.').waitFor();
    await kettled.runUntil(undefined, 120);
    await answer('chill', 'Start');
    await answer('cool', 'Start');
    await answer('finish');
    await sees('Start brew');
  });

  await check('every calculator answers', async () => {
    await page.goto(`${red.url}/dashboard/tools`);
    const card = page.locator('form.k-card');
    for (const [name, [values, result]] of Object.entries(CALCULATIONS)) {
      await card.getByRole('combobox').selectOption(name);
      for (const [index, value] of values.entries()) await card.getByRole('textbox').nth(index).fill(value);
      await press('Calculate');
      assert.match(await card.getByRole('status').innerText(), result);
      if (name === 'strike') await screenshot(page, 'tools');
    }
  });

  await check("the brew's log downloads in each format", async () => {
    assert.match(await page.locator('.k-entry').innerText(), /Garage Pale Ale[^]*kWh · done/);
    for (const [format, content] of Object.entries({ CSV: /Smells of biscuits/, JSON: /"Magnum"/, Chart: /<svg/ })) {
      const [download] = await Promise.all([page.waitForEvent('download'), press(format)]);
      assert.match(readFileSync(await download.path(), 'utf8'), content);
    }
  });

  await check('manual mode works in Fahrenheit, and asks before it heats', async () => {
    await kettled.send('settings/set', { display: { unit: 'F' } });
    await page.goto(`${red.url}/dashboard/brew`);
    await page.getByRole('spinbutton', { name: 'Target °F' }).fill('149');
    await press('Enter manual mode');
    await sees('149.0 °F');
    await toggle('pump');
    await toggle('element');
    assert.equal((await kettled.state()).manual.primary, false);
    await inDialog('Heat');
    await page.getByRole('switch', { name: 'element', exact: true, checked: true }).waitFor();
    await screenshot(page, 'manual');
    const { target, outputs } = await kettled.step(10);
    assert.deepEqual([target, outputs.primary, outputs.pump], [65, true, true]);
    await press('Stop');
    await kettled.reaches('idle', ({ mode }) => mode === 'idle');
  });

  await check('a confirmed abort ends the brew, and no script has failed', async () => {
    await press('Start brew');
    await press('Abort brew');
    await inDialog('Abort');
    await kettled.reaches('idle', ({ mode }) => mode === 'idle');
    assert.deepEqual(page.errors, []);
  });

  await check('with Node-RED gone, the page says so and keeps no tap for later', async () => {
    await red.child.stop();
    await sees('these readings are old');
    await press('Start brew');
    await sees('Not sent');
  });
}

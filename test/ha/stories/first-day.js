// A new brewer with a phone and nothing else. The test touches kettled only to move its simulated clock, and to look.
import { CHROMIUM, openDashboard } from '../browser.js';
import { until } from '../support.js';

const hop = (name, kg, use, time) =>
  `<HOP><NAME>${name}</NAME><AMOUNT>${kg}</AMOUNT><USE>${use}</USE><TIME>${time}</TIME></HOP>`;
export const BITTER = `<?xml version="1.0" encoding="ISO-8859-1"?>
<RECIPES><RECIPE><NAME>Café bitter</NAME><TYPE>All Grain</TYPE><BOIL_TIME>60</BOIL_TIME><BATCH_SIZE>20</BATCH_SIZE>
<FERMENTABLES><FERMENTABLE><NAME>Maris Otter</NAME><TYPE>Grain</TYPE><AMOUNT>4.5</AMOUNT></FERMENTABLE></FERMENTABLES>
<HOPS>${hop('Challenger', 0.03, 'Boil', 60)}${hop('Goldings', 0.02, 'Boil', 15)}</HOPS>
<MASH><MASH_STEPS><MASH_STEP><TYPE>Infusion</TYPE><INFUSE_AMOUNT>20</INFUSE_AMOUNT><STEP_TEMP>66</STEP_TEMP>
<STEP_TIME>60</STEP_TIME></MASH_STEP></MASH_STEPS></MASH></RECIPE></RECIPES>`;

const ANSWERS = {
  water: 'Water is in',
  'add-malt': 'Malt is in',
  'remove-malt': 'Malt is out',
  cool: 'Start cooling',
  finish: 'Finish the brew',
};

async function isOnScreen({ page, seen }, text) {
  await seen(text).waitFor();
  const { y, height } = await seen(text).boundingBox();
  return y >= 0 && y + height <= page.viewportSize().height;
}

const holds = ({ field }, label, value) =>
  until(`${label} to hold "${value}"`, async () => (await field(label).inputValue()) === value);

async function bringsARecipe(t, phone, kettle) {
  const { page, show, seen, tap, type, replace, choose, agree } = phone;
  await show('recipe');
  await tap('Paste a recipe');
  await page.locator('more-info-script textarea').click();
  await page.keyboard.insertText(BITTER);
  await page.locator('more-info-script .run-button').click();
  await page.keyboard.press('Escape');
  await page.locator('more-info-script').waitFor({ state: 'hidden' });
  const { warnings } = await until('the recipe', () => kettle.send('recipe/get', 'Café bitter').catch(() => null));
  t.ok(warnings.length > 0);
  for (const warning of warnings) await seen(warning).waitFor();
  await seen('Challenger, 30 g').waitFor();
  t.pass('its warnings and its brew sheet are on the page');

  const { strike } = await kettle.send('schedule/get');
  await replace('Rest 1 temperature', '64');
  await seen(/is edited/).waitFor();
  const moved = await until('the strike', async () => strike - (await kettle.send('schedule/get')).strike);
  t.ok(moved > 2 && moved < 2.5, 'the strike follows the first rest');
  await tap('Undo edits');
  await agree('Go back to the saved recipe, and lose the edits?');
  await holds(phone, 'Rest 1 temperature', '66');

  await replace('Boil time', '30');
  t.ok(await isOnScreen(phone, /is longer than the boil/), 'a refusal shows where the brewer is');
  await holds(phone, 'Boil time', '60');
  await type('Name', 'Irish moss');
  await seen(/is longer than the boil/).waitFor({ state: 'hidden' });
  await type('Amount, such as 30 g or 1 oz', '1 tsp');
  await tap('Add it');
  await seen('Irish moss, 1 tsp').waitFor();
  await choose('Remove an addition', 'Goldings');
  await tap('Remove it');
  await seen('Goldings, 20 g').waitFor({ state: 'hidden' });
  await tap('Save');
  await seen('Café bitter is saved.').waitFor();
  const { schedule } = await kettle.send('recipe/get', 'Café bitter');
  t.same(
    schedule.boil.additions.map(({ name }) => name),
    ['Challenger', 'Irish moss'],
  );
}

async function brewsUntil({ tap }, kettle, arrived) {
  for (let state = await kettle.state(); !arrived(state); state = await kettle.step(30)) {
    const isDue = ({ additions }) => additions.some(({ status }) => status === 'due');
    if (state.prompt) {
      await tap(ANSWERS[state.prompt.id]);
      await kettle.becomes('the answer', ({ prompt }) => prompt?.id !== state.prompt.id);
    } else if (isDue(state)) {
      await tap('It is in');
      await kettle.becomes('the addition', (next) => !isDue(next));
    }
  }
}

async function brews(t, phone, kettle) {
  const { tap, seen, type, choose } = phone;
  await tap('Brew');
  await tap('Start now');
  await kettle.becomes('the brew', ({ mode }) => mode === 'auto');
  await brewsUntil(phone, kettle, ({ stage, timer }) => stage === 'boil' && timer.remainingSeconds <= 30 * 60);
  await seen(/· 30 min left/).waitFor();
  await tap('+10 min');
  await seen(/· 40 min left/).waitFor();
  t.match(
    (await kettle.send('plan/get')).steps.find(({ status }) => status === 'now'),
    { stage: 'boil', minutes: 70 },
  );
  await choose('Go to another step', 'Cool');
  await seen('Go there').waitFor();
  for (const time of ['first', 'second']) {
    await type('Note', 'pH 5.4');
    await holds(phone, 'Note', '');
    t.pass(`the field is empty after the ${time} note`);
  }
  await brewsUntil(phone, kettle, ({ stage }) => stage === 'done');
}

async function takesTheGravity(t, phone, kettle) {
  const { page, tap, seen, type, choose } = phone;
  await tap('Calculators');
  await type('Reading', '1.048');
  await type('Sample temperature (°C)', '35');
  await seen(/^Corrected to 20 °C: 1\.052/).waitFor();
  await page.goBack();
  await type('Gravity', '1.052');
  await seen('Gravity 1.052 is in the log of Café bitter.').waitFor();

  await tap('Manual');
  await tap('Manual mode, heat off');
  await kettle.becomes('the cleaning', ({ mode }) => mode === 'manual');
  await kettle.step(600);
  await tap('Stop: all off');
  await tap('Brew');
  await seen('Start now').waitFor();
  await type('Gravity', '1.051');
  await seen('Gravity 1.051 is in the log of Café bitter.').waitFor();

  await tap('Past brews');
  const chart = async () => {
    const picture = page.locator('hui-image img').filter({ visible: true }).first();
    return (await fetch(await picture.evaluate(({ src }) => src))).text();
  };
  await choose('Brew', 'Manual');
  await until("the cleaning's chart", async () => /Manual/.test(await chart()));
  await choose('Brew', 'Café bitter');
  await until("the brew's chart", async () => /Café bitter/.test(await chart()));
  await seen(/^Café bitter: done/).waitFor();
  const { content } = await kettle.send('log/export', { id: '1', format: 'json' });
  t.equal(content.match(/"pH 5\.4"/g).length, 2, 'the same note twice is logged twice, as it was typed');
  t.same((await kettle.send('log/summary', '1')).gravities, [{ gravity: 1.052 }, { gravity: 1.051 }]);
}

async function fromAPhone(t, { home, kettle }) {
  if (!CHROMIUM) return t.pass('the first day', { skip: 'chromium is not on PATH' });
  const phone = await openDashboard(home, kettle);
  t.teardown(() => phone.browser.close());
  try {
    for (const part of [bringsARecipe, brews, takesTheGravity]) await part(t, phone, kettle);
  } catch (error) {
    await phone.page.screenshot({ path: `${process.env.HA_CACHE}/failed.png` });
    throw error;
  }
  await home.shows('sensor.brewery_last_gravity', '1.051');
  const { kwh } = await kettle.send('log/summary', '1');
  t.ok(Math.abs(home.state('sensor.brewery_energy') - kwh) < 0.011, `the meter agrees with the log's ${kwh} kWh`);
}

export const firstDay = [
  ['from a phone alone: a recipe is pasted, changed and brewed, and its log is kept', fromAPhone],
];

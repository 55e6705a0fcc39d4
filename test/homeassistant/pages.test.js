// What is behind the dashboard's pages. The pages themselves are tried in a browser, in test/ha.
import { readFileSync } from 'node:fs';
import { mock } from 'node:test';
import t from 'tap';
import { baseOf } from '../../dist/homeassistant/install/session.js';
import { Viewer } from '../../dist/homeassistant/view.js';
import { CALCULATORS } from '../../dist/service/features/calculators/calculators.js';
import { startBrewfather } from '../features/recipes/brewfather-stand-in.js';
import { PALE_ALE, memoryStore } from '../helpers/kettle.js';
import { announcedKettle, fullKettle } from './support.js';

const EXAMPLE = readFileSync(new URL('../../examples/recipes/pale-ale.xml', import.meta.url), 'utf8');
const NO_MASH = '<RECIPE><NAME>Bare</NAME><BOIL_TIME>60</BOIL_TIME></RECIPE>';
const recipeIs = (kettle, status) => kettle.shown('homeassistant/recipe', (recipe) => recipe.status === status);

t.test('a pasted recipe is saved and loaded; edited, it says so, and can be brought back or saved', async (t) => {
  const kettle = await fullKettle(t);
  await recipeIs(kettle, 'unsaved');
  const [name] = (await kettle.ok('homeassistant/paste', { text: EXAMPLE })).saved;
  const { schedule } = await kettle.ok('recipe/get', { name });
  t.match((await recipeIs(kettle, 'saved')).sheet.join('\n'), /^Strike,/m);
  await kettle.enter('schedule_rest_1_minutes', 33);
  await recipeIs(kettle, 'edited');
  await kettle.press('revert_recipe');
  t.equal(JSON.stringify(kettle.engine.schedule()), JSON.stringify(schedule));
  await kettle.enter('recipe_name', 'Mine');
  await kettle.press('save_recipe');
  await recipeIs(kettle, 'saved');
  await kettle.press('delete_recipe');
  await recipeIs(kettle, 'unsaved');
  t.same(kettle.engine.retained('recipes'), [name]);
});

t.test('what a pasted recipe lacks is asked for without a shell, and its warnings are shown', async (t) => {
  const kettle = await fullKettle(t);
  const paste = (more) => kettle.send('homeassistant/paste', { text: NO_MASH, boilMinutes: null, ...more });
  const { error } = await paste();
  t.match(error, 'supply the mash (in the paste form)');
  t.notMatch(error, '--');
  t.match(await paste({ mash: '66' }), { code: 'invalid', error: 'temperature:minutes' });
  t.match(await paste({ text: ' ' }), { code: 'invalid', error: 'empty' });
  t.equal(kettle.engine.schedule().name, PALE_ALE.name);
  await paste({ mash: '63,5:40,72:20' });
  t.match(kettle.engine.schedule().rests, [{ temperature: 63.5, minutes: 40 }, { temperature: 72 }]);
  t.match((await recipeIs(kettle, 'saved')).warnings.join(), 'no mash-out');
});

t.test('the Brewfather button is there with an account, and says what it brought', async (t) => {
  t.notOk((await (await announcedKettle(t)).components()).sync_recipes);
  const { account } = await startBrewfather(t, { recipes: [] });
  const kettle = await fullKettle(t, { config: { brewfather: account } });
  t.match(await kettle.press('sync_recipes'), { status: 'ok' });
  t.match(kettle.view().notice, /^Brewfather: No recipe is new/);
});

t.test('the strike follows the first rest as the calculator would have it, unless it is fixed', async (t) => {
  const kettle = await announcedKettle(t);
  const strikeFor = (rest) =>
    CALCULATORS[0].calculate(
      { grain: 5, water: 15, rest },
      { given: 'metric', options: kettle.engine.settings().recipe },
    ).temperature;
  await kettle.ok('schedule/set', { ...PALE_ALE, strike: strikeFor(66) });
  await kettle.enter('schedule_rest_1_temperature', 52);
  t.ok(Math.abs(kettle.engine.schedule().strike - strikeFor(52)) < 0.1);
  await kettle.ok('settings/set', { recipe: { strike: 'fixed', fixedStrike: 55 } });
  await kettle.enter('schedule_strike', 55);
  await kettle.enter('schedule_rest_1_temperature', 66);
  t.equal(kettle.engine.schedule().strike, 55);
});

t.test('additions go in and out, and a hop stand comes and goes with its own', async (t) => {
  const kettle = await announcedKettle(t, {
    schedule: { ...PALE_ALE, hopStands: [] },
    settings: { display: { unit: 'F' } },
  });
  const add = async (name, amount, place, minutes = 10) => {
    for (const [key, value] of Object.entries({ name, amount, place, minutes }))
      await kettle.enter(`addition_${key}`, value);
    return kettle.press('add_addition');
  };
  t.match(await add('Saaz', 'some', 'Boil'), { code: 'invalid', error: '"30 g"' });
  t.match(await add('Saaz', '1', 'Boil', 90), { code: 'invalid', error: 'longer than the boil' });
  t.equal(kettle.fields().addition_name, 'Saaz', 'a refused one stays in the form');
  await add('Saaz', '1', 'New hop stand');
  await add('Acid', '4 ml', 'Mash');
  t.match(kettle.engine.schedule(), {
    mashAdditions: [{ name: 'Acid', amount: { value: 4, unit: 'ml' } }],
    hopStands: [{ start: 80, additions: [{ name: 'Saaz', grams: 28.35, minutes: 10 }] }],
  });
  const { options } = (await kettle.components()).addition_chosen;
  t.equal(options.at(-1), '5. Saaz, 1 oz (hop stand 1, 10 min)');
  await kettle.enter('addition_chosen', options.at(-1));
  await kettle.press('remove_addition');
  t.same(kettle.engine.schedule().hopStands, []);
  t.match(await kettle.press('remove_addition'), { code: 'wrong-state' }, 'a second tap removes no other');
});

t.test('a running brew is steered from the same fields, and by its plan', async (t) => {
  const kettle = await announcedKettle(t, { schedule: PALE_ALE, settings: { display: { unit: 'F' } } });
  const choose = async (name) =>
    kettle.enter(
      'step',
      (await kettle.components()).step.options.find((option) => option.endsWith(name)),
    );
  const now = () => kettle.engine.retained('homeassistant/plan').steps.find(({ status }) => status === 'now');
  t.match(await kettle.press('start_from_step'), { code: 'wrong-state', error: 'Choose a step' });
  await choose('Rest');
  await kettle.press('start_from_step');
  await kettle.brewUntil(() => kettle.stage === 'rest' && kettle.state.timer.state === 'running');
  await kettle.press('add_10_minutes');
  t.match(now(), { target: '150.8 °F', time: '70 min' });
  await kettle.enter('schedule_rest_1_temperature', 65);
  t.same([kettle.state.target, kettle.fields().schedule_strike], [65, PALE_ALE.strike], 'the strike is past');
  await kettle.press('hold');
  t.match(kettle.state, { paused: true, holding: true });
  await kettle.press('resume');
  await choose('Mash-out');
  await kettle.press('go_to_step');
  t.equal(kettle.stage, 'mash-out');
  t.match(await kettle.enter('schedule_rest_1_minutes', 5), { code: 'wrong-state', error: 'is finished' });
  await kettle.press('back');
  t.equal(kettle.stage, 'rest');
});

t.test('a cleaning run switches itself off, and keeps its switches until then', async (t) => {
  const kettle = await announcedKettle(t);
  await kettle.ok('manual/start', { target: 20, heat: true, pump: true });
  await kettle.ok('pump/rests', 'ON');
  t.match(await kettle.enter('manual_then_off', 'ON'), { error: /needs a countdown\. Give it a time\.$/ });
  await kettle.enter('manual_minutes', 5);
  await kettle.enter('manual_then_off', 'ON');
  t.match(kettle.state.manual, { primary: true, pump: true, pumpRests: true, minutes: 5, thenOff: true });
  kettle.step(1800);
  t.equal(kettle.state.mode, 'idle');
});

t.test('a refused number is put back, and its refusal goes with the next good entry', async (t) => {
  mock.timers.enable({ apis: ['setTimeout'] });
  t.teardown(() => mock.timers.reset());
  const kettle = await announcedKettle(t, { schedule: PALE_ALE });
  await kettle.enter('schedule_boil_minutes', 30);
  t.match(kettle.fields(), { schedule_boil_minutes: null, schedule_rest_1_minutes: 60 });
  mock.timers.tick(1000);
  t.equal(kettle.fields().schedule_boil_minutes, 60);
  await kettle.ok('state/get');
  t.match(kettle.view().refusal, '"Boil: Magnum" is longer than the boil');
  await kettle.enter('addition_name', 'Saaz');
  t.equal(kettle.view().refusal, null);
});

t.test('every calculator can be chosen, says what it lacks, and keeps what was typed', async (t) => {
  const kettle = await announcedKettle(t);
  const result = async (key, text) => (await kettle.enter(key, text)).data.result;
  const { options } = (await kettle.components()).calculator;
  t.equal(options.length, CALCULATORS.length);
  t.equal(await result('calculator_1', '1.048'), 'Fill in: sample temperature.');
  t.match(await result('calculator_2', 'warm'), /^Sample temperature must be/);
  t.match(await result('calculator_2', '35'), /^Corrected to 20 °C: 1\.052/);
  for (const option of options.filter((each) => !/Hydrometer/.test(each)))
    t.match(await result('calculator', option), /^(Fill in|Give one)/);
  await kettle.enter('calculator', 'Hydrometer correction');
  await kettle.ok('settings/set', { display: { unit: 'F' } });
  t.match(kettle.fields(), {
    calculator_1: '1.048',
    calculator_units: 'US',
    calculator_result: /^Corrected to 60 °F: 1\.047/,
  });
});

t.test("after a cleaning run, the gravity and the chart on show are still the brew's", async (t) => {
  const kettle = await fullKettle(t);
  t.match(await kettle.enter('gravity', '1.050'), { code: 'not-found' });
  await kettle.ok('brew/start');
  kettle.step(30);
  await kettle.ok('brew/abort');
  await kettle.ok('manual/start', { target: 60 });
  t.match(await kettle.enter('note', 'Rinsed'), { data: { id: '2' } });
  t.match(await kettle.enter('gravity', '1052'), { data: { id: '1', gravity: 1.052 } });
  await kettle.ok('stop');
  t.match(await kettle.enter('note', 'Cloudy'), { data: { id: '1' } });
  const { logs } = await kettle.shown(
    'homeassistant/logs',
    ({ logs, gravity }) => logs.length === 2 && gravity === 1.052,
  );
  t.match(kettle.sent('kettled/brewery/homeassistant/chart').at(-1).payload, /Pale ale/);
  t.match(logs[0], /, \d{4}-\d\d-\d\d$/);
  await kettle.enter('past_brew', logs[0]);
  t.match(kettle.engine.retained('homeassistant/logs').headline, /^Manual/);
  t.match(await kettle.enter('past_gravity', '1.010'), { data: { id: '2' } });
});

t.test('the energy meter counts every heater, and never goes back after a power cut', async (t) => {
  const store = memoryStore();
  const kettle = await announcedKettle(t, { store });
  await kettle.ok('manual/start', { target: 60, heat: true, sparge: true });
  const onSeconds = kettle.step(1800);
  const kwh = Object.entries(kettle.engine.info().watts).reduce(
    (sum, [heater, watts]) => sum + (watts * onSeconds[heater]) / 3.6e6,
    0,
  );
  const shown = (await kettle.shown('homeassistant', (view) => view.kwh > kwh - 0.1)).kwh;
  t.equal((await announcedKettle(t, { store: memoryStore(new Map(store.texts)) })).view().kwh, shown);
  await kettle.ok('stop');
  const end = await kettle.shown('homeassistant', (view) => view.kwh > shown);
  t.ok(kwh > 1 && Math.abs(end.kwh - kwh) < 0.002);
});

t.test("at --speed 60 an hour's rest has 60 minutes left, and ends in a real minute", async (t) => {
  const kettle = await announcedKettle(t, { schedule: PALE_ALE });
  await kettle.press('start');
  await kettle.brewUntil(() => kettle.stage === 'rest' && kettle.state.timer.state === 'running');
  const now = { monotonicMs: 0, wallMs: kettle.engine.clock.wallMs(), realMs: 0, speed: 60 };
  t.match(new Viewer().view(kettle.state, now, {}, 'metric'), {
    minutes: { left: 60 },
    timerEndAt: '1970-01-01T00:01:00',
  });
});

t.test("the pump's times have the unit of its kind", async (t) => {
  const kettle = await announcedKettle(t);
  const unit = async () => (await kettle.components()).setting_pump_cycle.unit_of_measurement;
  t.equal(await unit(), 'min');
  await kettle.ok('settings/set', { pump: { kind: 'stirrer' } });
  t.equal(await unit(), 's');
});

t.test("Home Assistant's address is taken as people give it", async (t) => {
  t.same(['ha.local', 'ha.local:80', 'https://ha.example/lovelace/0', 'http://supervisor/core/'].map(baseOf), [
    'http://ha.local:8123',
    'http://ha.local',
    'https://ha.example',
    'http://supervisor/core',
  ]);
  t.throws(() => baseOf('mqtt://ha.local'), /give one like/);
});

t.test('a field that shows part of the state follows it', async (t) => {
  const kettle = await fullKettle(t);
  await kettle.ok('manual/start', { target: 60 });
  const shown = [];
  for (const percent of [40, 70, null]) {
    await kettle.ok('power/set', { percent });
    shown.push(kettle.fields().power_limit);
  }
  t.same(shown, [40, 70, 100]);
});

// What a brewer does next: one mishap on top of another.
import t from 'tap';
import { paceOf } from '../../../dist/service/engine/state.js';
import { QUICK, SHORT_ALE, alarms, allIn, asked, brewTo, eventsOf, heatIn } from './support.js';
import { manualWith, timing, timingAt, warnings } from './support.js';

const FROM_BOIL = { start: { from: 'boil' }, kettle: { ...QUICK.kettle, tapWater: 95 } };
const HERMS = { rig: 'herms', settings: { sparge: { enabled: true } } };
const SPARGE = { sparge: { enabled: true, controlled: true } };
const key = ({ state }) => state.step.key;

async function send(kettle, ...commands) {
  for (const command of commands) await kettle.ok(...command.split(' '));
}

t.test('a boil that was turned down, skipped and gone back to is still turned down', async (t) => {
  const kettle = await brewTo(timingAt('boil'), FROM_BOIL);
  await send(kettle, 'settings/set/boil.power 0');
  t.equal(kettle.state.summary, 'Boil: the power is turned down to 0 %');
  await send(kettle, 'brew/skip', 'brew/back', 'brew/confirm');
  t.same([key(kettle), heatIn(kettle.step(300))], ['boil', 0]);
  await send(kettle, 'brew/goto stand-1', 'target/set 97');
  t.ok(heatIn(kettle.step(30)) > 0, 'a hop stand is not');
  await send(kettle, 'brew/goto rest-1', 'brew/confirm', 'brew/goto to-boil', 'brew/confirm');
  t.equal(kettle.state.power, 100, 'nor is the boil after a new mash');
});

t.test('manual mode does not claim to heat with no power', async (t) => {
  const kettle = await manualWith({ target: 60, heat: true });
  await send(kettle, 'power/set 0');
  t.same([kettle.state.summary, heatIn(kettle.step(30))], ['Manual mode: the power is turned down to 0 %', 0]);
});

t.test('going back twice goes two steps, though the first stopped at the water prompt', async (t) => {
  const kettle = await brewTo(asked('remove-malt'), { start: { from: 'malt-out' } });
  await send(kettle, 'brew/back', 'brew/back', 'brew/confirm');
  t.equal(key(kettle), 'rest-2');
});

t.test('a change of mind after the malt is out neither heats the tank nor asks for the malt again', async (t) => {
  const kettle = await brewTo(timingAt('boil'), { ...HERMS, ...FROM_BOIL });
  await send(kettle, 'brew/goto to-boil', 'brew/goto boil');
  t.match(kettle.state.prompt.text, /^Check the boil kettle/);
  await send(kettle, 'brew/confirm');
  t.same([key(kettle), kettle.step(10).sparge], ['boil', 0]);

  const delayed = await brewTo('delay', { ...HERMS, start: { from: 'to-boil', delayMinutes: 5 } });
  await send(delayed, 'brew/goto malt-out');
  t.same([delayed.prompt, allIn(delayed.step(10))], ['remove-malt', 0], 'nobody has vouched for that tank');
});

t.test('a start at malt-out asks about the tun, as the boil kettle is still empty', async (t) => {
  const kettle = await brewTo(asked('water'), { rig: 'rims', start: { from: 'malt-out' } });
  t.match(kettle.state.prompt.text, /^Check the mash tun/);
});

t.test('a sour whose pitch was never confirmed is still unsealed before it is heated', async (t) => {
  const schedule = { ...SHORT_ALE, sour: { temperature: 52, minutes: 60 } };
  for (const commands of [['brew/goto boil'], ['brew/skip', 'brew/goto boil'], ['brew/goto mash-out']]) {
    const kettle = await brewTo(asked('pitch'), { schedule, start: { from: 'sour' } });
    await send(kettle, ...commands);
    t.match(kettle.state, { prompt: { id: 'unseal' }, target: 52 }, commands.join(', '));
  }
  const kettle = await brewTo('sour', { schedule, start: { from: 'sour' } });
  await send(kettle, 'brew/back');
  t.equal(kettle.prompt, 'remove-malt', 'going back to the malt heats nothing');
});

t.test('an iodine test that is done again has forgotten its last answer', async (t) => {
  const settings = { mash: { skipIodine: false, iodineMinutes: 1 } };
  const kettle = await brewTo(asked('iodine'), { settings, start: { from: 'iodine' } });
  await send(kettle, 'brew/confirm extend', 'brew/back');
  kettle.step(61);
  t.equal(key(kettle), 'mash-out');
});

t.test('a sparge heater that was switched off stays off through the water prompt', async (t) => {
  const kettle = await brewTo('dough-in', { settings: SPARGE, start: { from: 'dough-in' } });
  await kettle.ok('heater/set', { heater: 'sparge', on: false });
  await send(kettle, 'brew/goto water', 'brew/goto dough-in', 'brew/confirm');
  t.same([key(kettle), kettle.step(30).sparge], ['dough-in', 0]);
});

t.test('flame-out hops are not said to be a minute away as they fall due', async (t) => {
  const kettle = await brewTo(timingAt('boil'), FROM_BOIL);
  await send(kettle, 'brew/extend', 'timer/add -19');
  kettle.step(90);
  await send(kettle, 'brew/extend off');
  t.same([eventsOf(kettle, 'addition-soon', 'boil-3').length, eventsOf(kettle, 'addition', 'boil-3').length], [0, 1]);
});

t.test('hot wort that runs into a cold boil kettle is not taken for the boil coming', async (t) => {
  for (const [wort, lag] of [
    [76, 5],
    [76, 40],
    [88, 15],
  ]) {
    const kettle = await brewTo('to-boil', { rig: 'rims', start: { from: 'to-boil' }, kettle: { tapWater: 15 } });
    const began = kettle.seconds;
    const reading = (seconds) => wort + seconds / 60 - (wort - 15) * Math.exp(-seconds / lag);
    while (kettle.stage === 'to-boil' && kettle.seconds < began + 1800)
      kettle.step(1, { kettle: reading(kettle.seconds - began) });
    const notice = eventsOf(kettle, 'boil-soon').map(({ at }) => kettle.seconds - at);
    t.ok(notice.length === 1 && notice[0] >= 120 && notice[0] <= 300, `${wort} °C, lag ${lag} s: ${notice} s`);
  }
});

t.test('a brewer who was called to the boil, and then paused for long, is called again', async (t) => {
  const calls = (kettle) => eventsOf(kettle, 'boil-soon').length;
  const kettle = await brewTo(calls, { start: { from: 'to-boil' }, kettle: { ...QUICK.kettle, tapWater: 85 } });
  await send(kettle, 'brew/pause');
  kettle.step(1200);
  await send(kettle, 'brew/resume');
  await kettle.brewUntil('boil');
  t.equal(calls(kettle), 2);
});

t.test("a tank that is barely rising does not stretch the boil kettle's estimate", async (t) => {
  const kettle = await brewTo('strike', { rig: 'herms' });
  for (let second = 0; second < 100; second++) kettle.step(1, { sparge: 50 + second / 400, mash: 50, outlet: 50 });
  const { secondsToHeat } = paceOf(kettle.engine.controller);
  const toBoil = kettle.engine.controller.brew.runner.steps.find((step) => step.key === 'to-boil');
  t.equal(Math.round(secondsToHeat(76, 99, toBoil)), 23 * 60);
});

t.test('a mash that is too hot is named for its vessel', async (t) => {
  for (const [rig, vessel] of [
    ['kettle', 'kettle'],
    ['rims', 'mash tun'],
  ]) {
    const kettle = await brewTo('strike', { rig });
    kettle.step(10, { [kettle.state.probe]: 70 });
    t.match(eventsOf(kettle, 'warning', 'too-hot'), [{ text: `waiting for the ${vessel} to cool to 65 °C` }]);
  }
});

t.test("the volume warning goes when the recipe's water is put right", async (t) => {
  const schedule = { ...SHORT_ALE, water: { mashLitres: 24 } };
  const kettle = await brewTo(asked('add-malt'), { schedule, kettle: { litres: 12 } });
  t.same(warnings(kettle), ['volume']);
  await send(kettle, 'brew/edit/water.mashLitres 12');
  t.same(warnings(kettle), []);
});

t.test('a long countdown for a sour does not keep the sparge water hot all that time', async (t) => {
  const options = { limits: { manualHeatMinutes: 20 }, settings: SPARGE };
  const kettle = await manualWith({ target: 50, heat: true, sparge: true, minutes: 600 }, options);
  t.same(warnings(kettle), ['countdown-too-long']);
  kettle.step(1201);
  t.same([alarms(kettle), allIn(kettle.step(10))], [['heat-timeout'], 0]);
});

t.test('a few minutes more near the end of a countdown do not make it too long', async (t) => {
  const kettle = await manualWith({ target: 52, heat: true, minutes: 18 }, { limits: { manualHeatMinutes: 20 } });
  await kettle.brewUntil(timing);
  kettle.step(900);
  await send(kettle, 'timer/add 5');
  t.same(warnings(kettle), []);
  await send(kettle, 'timer/add 15');
  t.same(warnings(kettle), ['countdown-too-long']);
});

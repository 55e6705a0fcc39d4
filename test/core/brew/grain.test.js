// How a brew goes by the grain, and what each rig asks of the brewer.
import t from 'tap';
import { GrainWait } from '../../../dist/service/core/brew/grain-wait.js';
import { alarms, allIn, asked, atStep, brewTo, eventsOf, manualWith, timing, timingAt, warnings } from './support.js';

const schedule = {
  strike: 54,
  rests: [
    { temperature: 52, minutes: 30 },
    { temperature: 56, minutes: 1 },
  ],
  boil: { minutes: 1 },
};

t.test('the wait for grain that is still soaking up heat lasts 15 minutes at most', async (t) => {
  const soaking = { seconds: 1, reading: 66, soaking: true, limited: false };
  const wait = new GrainWait();
  const verdicts = Array.from({ length: 901 }, (_, second) => wait.update(soaking, second % 100 !== 50, true));
  t.same([verdicts.indexOf('grain-slow'), verdicts.indexOf('arrived')], [900, -1]);
  t.equal(new GrainWait().update(soaking, true, false), 'arrived', 'or not at all, by the setting');
});

t.test('timers go by the grain, and grain that has stopped warming is said to have', async (t) => {
  const kettle = await brewTo(timingAt('rest-1'), { rig: 'all-in-one', schedule });
  t.equal(kettle.state.probe, 'mash');
  await kettle.ok('brew/skip');
  const began = kettle.seconds;
  const flicker = () => ({ mash: 53 + (kettle.seconds % 2) / 16 });
  while (!timing(kettle) && kettle.seconds < began + 1800) kettle.step(1, flicker());
  t.match(eventsOf(kettle, 'warning', 'grain-stalled'), [{ text: /stopped warming at 53/ }]);
  t.ok(kettle.seconds - began >= 600 && kettle.seconds - began < 1200, `after ${kettle.seconds - began} s`);
  t.ok(kettle.state.probes.kettle <= 59.3);
});

t.test("a lost grain probe falls back to the wort's, with a warning", async (t) => {
  const kettle = await brewTo(timingAt('rest-1'), { rig: 'rims', schedule });
  t.ok(kettle.step(900, { mash: null }).tube > 0);
  t.match(kettle.state, { probe: 'outlet', alarms: { length: 0 }, timer: { state: 'running' } });
  t.match(kettle.state.warnings, [{ id: 'mash-probe-lost', text: /"mash".*goes by "outlet"/ }]);
  kettle.step(10);
  t.same([kettle.state.probe, warnings(kettle)], ['mash', []]);
});

t.test('a rest that is 2 °C off for two minutes says so', async (t) => {
  const kettle = await brewTo(timingAt('rest-1'), { schedule });
  kettle.step(115, { kettle: 54.1 });
  t.same(warnings(kettle), []);
  kettle.step(10, { kettle: 54.1 });
  t.match(kettle.state.warnings, [{ id: 'off-target', text: /2 °C or more above/ }]);
  kettle.step(5, { kettle: 53 });
  t.same(warnings(kettle), []);
});

t.test('a tube is never heated without the pump, nor an empty boil kettle at all', async (t) => {
  const settings = { mash: { skipRemove: true, heatDuringMaltOut: true }, pump: { mash: false } };
  const kettle = await brewTo('strike', { rig: 'rims', schedule, settings });
  const on = kettle.step(10);
  t.same([on.tube > 0, on.pump, on.primary], [true, 10, 0]);
  await kettle.ok('pump/set', 'off');
  t.same([allIn(kettle.step(10)), warnings(kettle)], [0, ['pump-required']]);
  await kettle.ok('brew/goto', 'boil');
  t.match(kettle.state.prompt, { id: 'remove-malt', text: /wort covers the boil kettle's element/ });
  t.match(await kettle.send('brew/skip'), { code: 'wrong-state' });
  t.same([allIn(kettle.step(60)), kettle.engine.controller.board.onMs.primary], [0, 0]);

  const manual = await manualWith({ target: 66, heat: true }, { rig: 'rims' });
  t.equal(allIn(manual.step(10)), 0);
  await manual.ok('pump/set', 'on');
  const { tube, primary } = manual.step(10);
  t.same([tube > 0, primary], [true, 0]);
});

t.test('a HERMS tank gets to the sparge temperature before the malt comes out, and then stays off', async (t) => {
  const kettle = await brewTo(asked('water'), {
    rig: 'herms',
    schedule,
    settings: { sparge: { enabled: true, temperature: 70 } },
  });
  t.match(kettle.state.prompt.text, /mash tun.*hot liquor tank/);
  await kettle.brewUntil('strike');
  t.match(kettle.step(10), { sparge: 10, pump: 10, waterPump: 10, primary: 0 });
  t.match(await kettle.send('heater/set', { heater: 'sparge', on: false }), { error: /warms the mash/ });
  await kettle.brewUntil(atStep('sparge-heat'));
  t.match(kettle.step(10), { sparge: 10, pump: 0 });
  await kettle.brewUntil(asked('remove-malt'));
  t.ok(kettle.state.probes.sparge > 69.6);
  t.equal(allIn(kettle.step(900)), 0);
  await kettle.ok('heater/set', { heater: 'sparge', on: true });
  await kettle.ok('brew/confirm', 'yes');
  t.match(kettle.step(20), { pump: 0, primary: 0 });
  t.same([kettle.state.sparge, kettle.state.outputs.waterPump, alarms(kettle)], [{ target: 70 }, true, []]);
});

t.test('the chiller opens on the answer, and obeys a pause and a stop', async (t) => {
  const kettle = await brewTo(asked('cool'), { schedule, start: { from: 'cool' } });
  const opened = [kettle.step(5).chiller];
  for (const command of [['brew/confirm'], ['brew/pause', 'hold'], ['brew/resume'], ['stop']]) {
    await kettle.ok(...command);
    opened.push(kettle.step(5).chiller);
  }
  t.same(opened, [0, 5, 0, 5, 0]);
});

t.test('a malt pipe whose pump is switched off says that the grain gets no heat', async (t) => {
  const kettle = await brewTo(timingAt('rest-1'), { rig: 'all-in-one', schedule });
  await kettle.ok('pump/set', 'off');
  t.match(kettle.state.warnings, [{ id: 'pump-required', text: /only the pump carries heat/ }]);
  await kettle.ok('pump/set', 'on');
  t.same(warnings(kettle), []);
});

import { mock } from 'node:test';
import t from 'tap';
import { PALE_ALE, memoryStore } from '../helpers/kettle.js';
import { announcedKettle } from './support.js';

/** Steps a second at a time, with the state going out after each as it does in real time. */
function live(kettle, seconds, probes) {
  for (let second = 0; second < seconds; second++) {
    kettle.step(1, probes?.(second));
    kettle.engine.events.emit('state', kettle.state);
  }
}

function countChanges(kettle, pick) {
  const seen = [];
  kettle.engine.events.on('retained', (name, view) => {
    if (name === 'homeassistant' && seen.at(-1) !== pick(view)) seen.push(pick(view));
  });
  return seen;
}

t.test('the thermostat starts heat only when it is set to Heat, and at the target that it shows', async (t) => {
  const store = memoryStore();
  await (await announcedKettle(t, { store })).ok('thermostat/target', '104F');
  const kettle = await announcedKettle(t, { store });
  t.same(kettle.view().thermostat, { mode: 'off', action: 'off', target: 40 }, 'the target survives a restart');
  t.match(await kettle.send('thermostat/mode', 'on'), { code: 'forbidden' });
  t.match(await kettle.send('thermostat/target', '500'), { code: 'invalid' });
  t.equal(kettle.step(10).primary, 0);

  await kettle.ok('thermostat/mode', 'heat');
  await kettle.ok('pump/set', 'ON');
  await kettle.ok('heater/set', { heater: 'secondary', on: true });
  await kettle.press('start_manual');
  live(kettle, 10);
  t.same(kettle.view().thermostat, { mode: 'heat', action: 'heating', target: 40 });
  await kettle.ok('thermostat/target', '50');
  await kettle.ok('thermostat/mode', 'off');
  t.same(kettle.view().thermostat, { mode: 'off', action: 'off', target: 50 });
  t.match(kettle.step(10), { primary: 0, secondary: 0, pump: 0 });
  t.equal(kettle.state.mode, 'idle', 'so a brew can be started');
});

t.test('the thermostat is not off while the sparge heater is on, and its Off ends that too', async (t) => {
  const kettle = await announcedKettle(t);
  await kettle.ok('manual/start', { target: 60, sparge: true });
  live(kettle, 10);
  t.match(kettle.view(), { running: true, thermostat: { mode: 'heat', action: 'heating' } });
  await kettle.ok('thermostat/mode', 'off');
  t.equal(kettle.step(10).sparge, 0);
  t.match(kettle.view(), { running: false, thermostat: { mode: 'off', action: 'off' } });
});

t.test('in a brew, Off stops it and Heat does not resume it', async (t) => {
  const kettle = await announcedKettle(t, { schedule: PALE_ALE });
  await kettle.press('start');
  await kettle.brewUntil('strike');
  await kettle.ok('thermostat/mode', 'heat');
  t.equal(kettle.state.mode, 'auto');
  await kettle.ok('thermostat/mode', 'off');
  t.match(await kettle.send('thermostat/mode', 'heat'), { code: 'wrong-state', error: /resume it/ });
  t.match(kettle.state, { stage: 'strike', prompt: { id: 'resume' } });
  t.equal(kettle.step(10).primary, 0);
});

t.test('"I am here" is offered when heat waits for a person, and a room that is turned on is no person', async (t) => {
  const schedule = { ...PALE_ALE, rests: [], mashOut: null, boil: { minutes: 1 } };
  const kettle = await announcedKettle(t, { schedule });
  await kettle.press('start');
  await kettle.brewUntil('chill');
  t.notOk(kettle.view().presenceWanted);
  while (kettle.stage === 'chill') kettle.step(60);
  await kettle.ok('thermostat/mode', 'on');
  t.equal(kettle.step(900).primary, 0);
  t.ok(kettle.view().presenceWanted);
  await kettle.press('here');
  t.notOk(kettle.view().presenceWanted);
  t.ok(kettle.step(60).primary > 0);
});

t.test('a delay is dialled in without starting anything, and Start brew ignores it', async (t) => {
  const kettle = await announcedKettle(t, { schedule: PALE_ALE });
  await kettle.ok('homeassistant/choose', { delayMinutes: 90, readyAt: '6:30' });
  t.match(await kettle.send('homeassistant/choose', { readyAt: '25:00' }), { code: 'invalid' });
  t.match(kettle.view(), { delayMinutes: 90, readyAt: '6:30' });
  t.equal(kettle.state.mode, 'idle');
  t.equal((await kettle.press('start_delayed')).data.delayMinutes, 90);
  await kettle.press('abort');
  t.equal((await kettle.press('start')).data.delayMinutes, 0);
  await kettle.press('abort');
  t.equal((await kettle.press('start_timed')).status, 'ok');
});

t.test('a refusal is shown once, cut to fit, until the brewer gets further or a minute passes', async (t) => {
  mock.timers.enable({ apis: ['setTimeout'] });
  t.teardown(() => mock.timers.reset());
  const kettle = await announcedKettle(t);
  const refuse = async (...command) => (await kettle.send(...command), mock.timers.tick(250));
  await refuse('homeassistant/start', 'delayed');
  t.match(kettle.view().refusal, /No schedule is loaded/);
  t.equal(kettle.sent('kettled/brewery/homeassistant/refused').length, 1);
  await kettle.ok('schedule/set', PALE_ALE);
  t.equal(kettle.view().refusal, null);
  await refuse('schedule/set', { rests: Array(5).fill({ temperature: 'hot', minutes: 1 }) });
  t.equal(kettle.view().refusal.length, 255);
  mock.timers.tick(60_000);
  t.equal(kettle.view().refusal, null);
});

t.test('an hour of flicker changes little, and a real change shows at once', async (t) => {
  const kettle = await announcedKettle(t);
  const temperatures = countChanges(kettle, (view) => view.temperature);
  live(kettle, 3600, (second) => ({ kettle: 20.03 + 0.0625 * (second % 7 < 3) }));
  t.ok(temperatures.length <= 31, `${temperatures.length} changes`);
  live(kettle, 1, () => ({ kettle: 21.2 }));
  t.equal(kettle.view().temperature, 21.2);
  live(kettle, 60, () => ({ kettle: null }));
  t.equal(kettle.view().temperature, null);
});

t.test('a small change that was held back shows in the end, though no new state comes', async (t) => {
  mock.timers.enable({ apis: ['setTimeout'] });
  t.teardown(() => mock.timers.reset());
  const kettle = await announcedKettle(t);
  live(kettle, 200, () => ({ kettle: 20 }));
  live(kettle, 1, () => ({ kettle: 21 }));
  live(kettle, 1, () => ({ kettle: 21.3 }));
  mock.timers.tick(10_000);
  t.equal(kettle.view().temperature, 21);
  kettle.step(30, { kettle: 21.3 });
  mock.timers.tick(5000);
  t.equal(kettle.view().temperature, 21.3);
});

t.test('in a rest nothing counts down, and the pulsing element does not blink', async (t) => {
  const kettle = await announcedKettle(t, { schedule: PALE_ALE });
  await kettle.press('start');
  await kettle.brewUntil(() => kettle.stage === 'rest' && kettle.state.timer.remainingSeconds < 2400);
  const times = countChanges(kettle, (view) => [view.summary, view.timerStartAt, view.promptAt, view.endAt].join());
  const heating = countChanges(kettle, (view) => view.heating.primary);
  live(kettle, 1800);
  t.ok(times.length <= 5, `${times.length} changes of a time`);
  t.ok(heating.length <= 10, `${heating.length} changes of the element`);
  const endMs = Date.parse(kettle.view().endAt);
  await kettle.ok('time/set', { time: new Date(kettle.engine.clock.wallMs() + 3_600_000).toISOString() });
  t.equal(Math.round((Date.parse(kettle.view().endAt) - endMs) / 600_000), 6, 'a clock that is set moves them at once');
  await kettle.press('stop');
  t.match(kettle.view(), { power: 0, heating: { primary: false } }, 'a stop shows at once');
});

t.test('the next addition has a time only while its own timer runs', async (t) => {
  const stand = (start, name, minutes) => ({ start, additions: [{ name, minutes }] });
  const schedule = {
    ...PALE_ALE,
    rests: [],
    mashOut: null,
    hopStands: [stand(95, 'Citra', 20), stand(80, 'Galaxy', 5)],
  };
  const kettle = await announcedKettle(t, { schedule });
  await kettle.press('start');
  t.match(kettle.view().additions, { due: null, next: 'Magnum, 20 g (boil, 60 min)', nextAt: null });
  await kettle.brewUntil(() => kettle.stage === 'boil' && kettle.state.timer.state === 'running');
  live(kettle, 1);
  const { due, next, nextAt } = kettle.view().additions;
  t.same([due, next], ['Magnum, 20 g', 'Cascade, 30 g (boil, 10 min)']);
  t.equal(Date.parse(kettle.state.timer.endsAt) - Date.parse(nextAt), 600_000);
  await kettle.brewUntil(() => kettle.stage === 'hop-stand' && kettle.state.timer.state === 'running');
  live(kettle, 1);
  t.match(kettle.view().additions, { next: /^Galaxy/, nextAt: null });
});

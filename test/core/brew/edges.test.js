// Corners where heat could start unasked, stay on for ever, or wait without saying why.
import t from 'tap';
import { Warnings } from '../../../dist/service/engine/warnings.js';
import { PALE_ALE, brewingAt, memoryStore, relay, startKettle } from '../../helpers/kettle.js';

const BOIL_ONLY = { boil: PALE_ALE.boil };
const standAt = (start, keep) => ({
  ...BOIL_ONLY,
  hopStands: [{ start, keep, additions: [{ name: 'Citra', minutes: 20 }] }],
});
const FROZEN = { kettle: 90 };
const eventAt = ({ events }, type, name) => events.find((event) => event.type === type && event.name === name)?.at;

t.test('a reading frozen near the boil is no excuse when no boil is wanted', async (t) => {
  const manual = await startKettle();
  await manual.ok('manual/start', { target: 95, heat: true });
  const held = await brewingAt('to-boil', { schedule: BOIL_ONLY, probes: FROZEN });
  await held.ok('target/set', '95');
  for (const kettle of [manual, held]) {
    t.ok(kettle.step(3600, FROZEN).primary <= 360);
    t.match(kettle.state.alarms, [{ id: 'no-rise' }]);
  }
});

t.test('without boil detection, full power against a frozen reading ends after half an hour', async (t) => {
  const kettle = await brewingAt('to-boil', {
    schedule: BOIL_ONLY,
    probes: FROZEN,
    settings: { boil: { detect: false } },
  });
  t.equal(kettle.step(1700, FROZEN).primary, 1700);
  t.ok(kettle.step(3600, FROZEN).primary < 460);
  t.match(kettle.state.alarms, [{ id: 'no-rise' }]);
});

t.test('neither a changed setting nor a spare copy resumes a brew unasked', async (t) => {
  const restarted = await (await brewingAt('strike')).powerCut();
  await restarted.ok('settings/set/brew.autoResumeMinutes', '10');
  t.equal(restarted.step(10).primary, 0);

  const { store } = await brewingAt('strike', { settings: { brew: { autoResumeMinutes: 10 } } });
  const warnings = new Warnings();
  warnings.set('damaged-session', 'The last good copy is in use.');
  t.equal((await startKettle({ store: memoryStore(store.texts), warnings })).prompt, 'resume');
});

t.test('nothing starts the heat during a pause on the way to the boil', async (t) => {
  const kettle = await brewingAt('to-boil', { schedule: BOIL_ONLY });
  await kettle.ok('brew/pause');
  for (const name of ['timer/start', 'brew/skip'])
    t.match(await kettle.send(name), { code: 'wrong-state', error: /brew\/resume/ });
  t.equal(kettle.step(10).primary, 0);
});

t.test('a boil started early by hand does not lower a later stand', async (t) => {
  const kettle = await brewingAt(({ state }) => state.temperature > 89, { schedule: standAt(99, 95) });
  await kettle.ok('brew/skip');
  await kettle.brewUntil('hop-stand');
  t.equal(kettle.state.target, 95);
});

t.test('the first hop after a plateau, and one at flame-out, get their minute of warning', async (t) => {
  const kettle = await brewingAt('hop-stand', { schedule: standAt(100, 80), kettle: { boilsAt: 94 } });
  for (const name of ['Magnum', 'Citra']) {
    const lead = eventAt(kettle, 'addition', name) - eventAt(kettle, 'addition-soon', name);
    t.ok(Math.abs(lead - 60) <= 1, `${name}: ${lead} s`);
  }
});

t.test('heat that waits for the pump says so, and the pump rests again once it is back on', async (t) => {
  const settings = { pump: { requiredForHeat: true, cycle: 1, rest: 1 } };
  const kettle = await brewingAt(({ stage, state }) => stage === 'rest' && state.timer.state === 'running', {
    settings,
  });
  await kettle.ok('pump/set', 'off');
  t.equal(kettle.step(10).primary, 0);
  t.match(kettle.state.warnings, [{ id: 'pump-required' }]);
  await kettle.ok('pump/set', 'on');
  t.equal(kettle.step(240).pump, 120);
  t.same(kettle.state.warnings, []);
});

t.test('a day that does not exist is no time', async (t) => {
  t.equal((await (await startKettle()).send('time/set', '2030-02-31T10:41:00Z')).code, 'invalid');
});

t.test('a probe that is lost while cooling does not end the cooling', async (t) => {
  const kettle = await brewingAt('cool', { schedule: BOIL_ONLY });
  await kettle.ok('brew/confirm');
  kettle.step(60, { kettle: null });
  t.match(kettle.state, { stage: 'cool', prompt: null, alarms: [{ id: 'probe-lost' }] });
});

t.test('a stored brew at a step that does not exist is not guessed at', async (t) => {
  const kettle = await brewingAt('prepare');
  kettle.store.texts.set('session', kettle.store.texts.get('session').replace('"step":"water"', '"step":"rest-9"'));
  await t.rejects(kettle.powerCut(), /rest-9/);
});

t.test('a heater of unknown watts stays off under a budget that was set before the wiring changed', async (t) => {
  const { store } = await startKettle({ settings: { power: { budgetWatts: 3000 } } });
  const kettle = await startKettle({ store, fittings: { primary: relay() } });
  await kettle.ok('manual/start', { target: 60, heat: true });
  t.equal(kettle.step(10).primary, 0);
  t.match(kettle.state.warnings, [{ id: 'settings', text: /watts of the primary/ }]);
});

t.test('dough-in on a slow kettle with a slow probe is no fault under gentle gains', async (t) => {
  const kettle = await brewingAt('mash-out', {
    schedule: { ...PALE_ALE, strike: 55, rests: [{ temperature: 55, minutes: 1 }] },
    settings: { control: { method: 'pid', pid: { primary: { kp: 100, ki: 20, kd: 0 } } } },
    kettle: { litres: 12, steelKg: 2, grainKg: 2, loss: 3.2, elementLag: 90, probeLag: 100, tapWater: 45 },
    fittings: { primary: relay(420) },
  });
  t.same(
    kettle.events.filter(({ type }) => type === 'alarm'),
    [],
  );
});

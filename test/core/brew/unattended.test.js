// The brewer walks away, empties a vessel or turns something down.
import t from 'tap';
import { panelFeature } from '../../../dist/service/features/panel/feature.js';
import { memoryStore, startKettle } from '../../helpers/kettle.js';
import { QUICK, SHORT_ALE, alarms, allIn, asked, brewTo, eventsOf, heatIn } from './support.js';
import { manualWith, timingAt, warnings } from './support.js';

const limits = { unattendedMinutes: 30, openBoilMinutes: 20, manualHeatMinutes: 40 };
const SPARGE = { sparge: { enabled: true, controlled: true } };
const BOIL_ONLY = { boil: SHORT_ALE.boil };
const BOILING = { target: 100, heat: true };
const NEAR_THE_BOIL = { kettle: { ...QUICK.kettle, tapWater: 95 }, limits };

/** Leaves the kettle alone, and checks that it warns ten minutes before it stops, `minutes` from now. */
function endsAfter(t, kettle, minutes) {
  kettle.step(60 * (minutes - 10) - 5);
  t.same([alarms(kettle), warnings(kettle)], [[], []], 'nothing is said early');
  t.ok(kettle.step(15).buzzer > 0 && warnings(kettle).includes('unattended'), 'it warns, with the buzzer');
  t.ok(allIn(kettle.step(585)) > 0 && alarms(kettle).length === 0, 'and goes on meanwhile');
  kettle.step(10);
  t.same([alarms(kettle), warnings(kettle).includes('unattended')], [['heat-timeout'], false]);
  t.equal(allIn(kettle.step(600)), 0);
  t.equal(kettle.step(10).buzzer, 0, 'the buzzer ends too');
}

const LEFT = {
  'a paused boil': [20, timingAt('boil'), { schedule: BOIL_ONLY }, ['brew/pause']],
  'an extended boil, from when its time is up': [40, timingAt('boil'), { schedule: BOIL_ONLY }, ['brew/extend']],
  'an extended rest': [40, timingAt('rest-1'), {}, ['brew/extend']],
  'a pause that holds': [30, timingAt('rest-1'), {}, ['brew/pause', { hold: true }]],
  'an iodine test': [30, asked('iodine'), { settings: { mash: { skipIodine: false } } }],
  'the sparge heater at add-malt': [30, asked('add-malt'), { settings: SPARGE }],
  'a pump that was switched on at the end': [30, asked('finish'), { answers: { cool: 'skip' } }, ['pump/set', 'on']],
  'a chiller that cannot get there': [30, asked('cool'), { schedule: BOIL_ONLY }, ['brew/confirm']],
};
for (const [name, [minutes, goal, options, command]] of Object.entries(LEFT)) {
  t.test(`${name} ends`, async (t) => {
    const kettle = await brewTo(goal, { limits, ...options });
    if (command) await kettle.ok(...command);
    endsAfter(t, kettle, minutes);
  });
}

t.test('a boil that is never recognised ends, counted from the start of its step', async (t) => {
  const kettle = await brewTo('to-boil', {
    limits: { openBoilMinutes: 40 },
    kettle: { ...QUICK.kettle, boilsAt: 94 },
    settings: { boil: { detect: false } },
    schedule: BOIL_ONLY,
  });
  endsAfter(t, kettle, 40);
});

t.test('a ramp that outlasts the limit for an open boil is not cut, and its boil gets the warning', async (t) => {
  const kettle = await manualWith(BOILING, { limits: { openBoilMinutes: 15 } });
  kettle.step(3600);
  const [boiled, warned, ended] = ['reached', 'warning', 'alarm'].map((type) => eventsOf(kettle, type)[0].at);
  t.ok(boiled > 15 * 60 && Math.abs(warned - boiled) < 10, `boiled at ${boiled} s, warned at ${warned} s`);
  t.equal(ended - warned, 600);
});

t.test('a rest on its timer is left alone, however long', async (t) => {
  const schedule = { rests: [{ temperature: 64, minutes: 120 }], boil: { minutes: 0 } };
  const kettle = await brewTo(timingAt('rest-1'), { limits, schedule });
  kettle.step(7100);
  t.match(kettle.state, { stage: 'rest', alarms: { length: 0 }, warnings: { length: 0 } });
  t.equal(eventsOf(kettle, 'warning', 'unattended').length, 0);
});

t.test('manual mode ends: its heat, its pump alone, and its boil after the countdown', async (t) => {
  endsAfter(t, await manualWith({ target: 60, heat: true }, { limits }), 40);
  endsAfter(t, await manualWith({ target: 60, pump: true }, { limits }), 30);
  const boiling = await manualWith({ ...BOILING, minutes: 30 }, NEAR_THE_BOIL);
  await boiling.brewUntil(({ state }) => state.timer.state === 'running');
  endsAfter(t, boiling, 50);
});

t.test('what a program repeats does not keep a boil going', async (t) => {
  const kettle = await manualWith(BOILING, NEAR_THE_BOIL);
  const repeated = [
    ['settings/set/boil.power', '85'],
    ['settings/set', {}],
    ['manual/start', BOILING],
    ['target/set', '100'],
    ['heater/set', 'on'],
    ['pump/set', 'off'],
    ['power/set', 'null'],
    ['timer/set', '0'],
    ['time/set', '2026-03-07T10:41:00Z'],
    ['state/get'],
    ['sim/fault', 'none'],
  ];
  for (let minute = 0; minute < 21; minute++) {
    for (const command of repeated) await kettle.ok(...command);
    kettle.step(60);
  }
  t.same(alarms(kettle), ['heat-timeout']);
});

t.test('each kind of act restarts the count, and silences the warning', async (t) => {
  const kettle = await manualWith(BOILING, { ...NEAR_THE_BOIL, features: [panelFeature] });
  t.teardown(() => kettle.close());
  for (const act of [
    ['buzzer/silence'],
    ['settings/set/boil.power', '90'],
    ['panel/press', 'up+pump'],
    ['pump/set', 'on'],
  ]) {
    kettle.step(19 * 60);
    t.same([alarms(kettle), warnings(kettle)], [[], ['unattended']]);
    await kettle.ok(...act);
    t.same(warnings(kettle), [], act[0]);
    t.ok(kettle.step(10).buzzer < 0.1);
  }
  kettle.step(20 * 60);
  await kettle.ok('alarm/clear');
  t.ok(kettle.step(60).primary > 0, 'clearing the alarm is one too');
});

t.test('a brew that resumes by itself has not been attended', async (t) => {
  const before = await brewTo(asked('iodine'), {
    limits,
    settings: { mash: { skipIodine: false }, brew: { autoResumeMinutes: 10 } },
  });
  before.step(25 * 60);
  const after = await before.powerCut();
  after.step(7 * 60);
  t.same([after.prompt, alarms(after)], ['iodine', ['heat-timeout']]);
});

t.test('the sparge heater goes off when the prompt says to sparge', async (t) => {
  const kettle = await brewTo(asked('remove-malt'), {
    settings: { sparge: { enabled: true } },
    sparge: { litres: 60 },
  });
  t.equal(kettle.step(60).sparge, 0);
  t.equal(kettle.state.sparge, null);
});

t.test('a stand after an unanswered chill gets no heat until a person acts, also across a power cut', async (t) => {
  const settings = { brew: { autoResumeMinutes: 10 } };
  const before = await brewTo(asked('chill'), { schedule: { ...SHORT_ALE, rests: [], mashOut: null }, settings });
  t.equal(heatIn(before.step(120, { kettle: 60 })), 0);
  t.match(before.state, { stage: 'hop-stand', summary: /may have been drained/, timer: { state: 'running' } });
  const kettle = await before.powerCut();
  await kettle.ok('state/get');
  t.equal(heatIn(kettle.step(60, { kettle: 60 })), 0);
  await kettle.ok('addition/ack');
  t.ok(heatIn(kettle.step(20, { kettle: 60 })) > 15);
});

for (const [mode, begin] of Object.entries({
  'a brew': () => brewTo(timingAt('boil'), { schedule: BOIL_ONLY }),
  'manual mode': () => manualWith(BOILING, NEAR_THE_BOIL),
})) {
  const falling = (kettle, seconds) => (
    kettle.step(5, { kettle: 97.5 }),
    kettle.step(seconds, { kettle: 96 }).primary / seconds
  );
  t.test(`in ${mode}, a splash does not bring full power back, and a lowered power is a ceiling`, async (t) => {
    const kettle = await begin();
    kettle.step(240);
    t.ok(Math.abs(falling(kettle, 170) - 0.85) < 0.01);
    kettle.step(10, { kettle: 96 });
    t.equal(falling(kettle, 20), 1, 'three minutes off the boil do');
    await kettle.ok('settings/set/boil.power', '0');
    t.equal(falling(kettle, 300), 0);
    await kettle.ok('settings/set/boil.power', '40');
    t.ok(Math.abs(falling(kettle, 100) - 0.4) < 0.01);
  });
}

t.test('turning down against the foam works before the boil is recognised, and through a power cut', async (t) => {
  const before = await brewTo(({ state }) => state.temperature > 97, { schedule: BOIL_ONLY });
  await before.ok('settings/set/boil.power', '50');
  t.equal(before.state.power, 50);
  const kettle = await before.powerCut();
  await kettle.ok('brew/confirm', 'resume');
  t.ok(Math.abs(kettle.step(100).primary - 50) < 3);
  await kettle.brewUntil('boil');
  t.equal(kettle.state.power, 50);
});

t.test('manual mode does not say that the heat is off while sparge water heats', async (t) => {
  const kettle = await manualWith({ target: 60, sparge: true });
  t.equal(kettle.state.summary, 'Manual mode: heating only the sparge water');
});

t.test('only a real outage resumes unasked', async (t) => {
  const settings = { brew: { autoResumeMinutes: 10 } };
  const kettle = await brewTo('strike', { settings });
  const promptAfter = async (more) =>
    (await startKettle({ ...QUICK, store: { ...memoryStore(new Map(kettle.store.texts)), ...more } })).prompt;
  t.equal(await promptAfter(), null);
  t.equal(await promptAfter({ failing: true }), 'resume', 'not from a folder that cannot be written');
  t.equal(await promptAfter({ foundStale: true }), 'resume', 'nor from one that missed a change');
  await kettle.close();
  t.equal(await promptAfter(), 'resume', 'nor after Ctrl-C');
});

t.test('a reply says when its change was not stored', async (t) => {
  const kettle = await brewTo('strike');
  t.same(await kettle.send('brew/pause'), { status: 'ok', data: {} });
  kettle.store.failing = true;
  t.match(await kettle.send('stop'), { status: 'ok', stored: false, warning: /not stored/ });
  t.notOk('stored' in (await kettle.send('state/get')));
});

t.test('an empty kettle raises nothing until it is said to be full', async (t) => {
  const kettle = await startKettle({ ...QUICK, schedule: SHORT_ALE });
  await kettle.ok('sim/fault', 'float-open');
  t.equal(kettle.step(60).buzzer, 0);
  await kettle.ok('brew/start', { delayMinutes: 5 });
  kettle.step(5);
  t.match(await kettle.send('brew/confirm'), { code: 'wrong-state', error: /float switch/ });
  t.same([alarms(kettle), kettle.prompt], [[], 'water']);
  await kettle.ok('sim/fault', 'none');
  await kettle.brewUntil('delay');
  await kettle.ok('sim/fault', 'float-open');
  t.same(alarms(kettle), ['low-water'], 'a leak during the delay is an alarm');
  await kettle.ok('brew/abort');
  await kettle.ok('alarm/clear');
  t.same(alarms(kettle), []);
});

t.test('a start is refused under an alarm on a part that the brew needs, and only then', async (t) => {
  const kettle = await startKettle({ ...QUICK, schedule: SHORT_ALE, settings: SPARGE });
  await kettle.ok('sim/fault', { fault: 'output-failed', probe: 'sparge' });
  t.equal(kettle.step(10).buzzer, 0, 'a plug that nothing uses does not buzz');
  t.match(await kettle.send('brew/start'), { code: 'wrong-state', error: /output-fault.*sparge relay/ });
  await kettle.ok('settings/set/sparge.enabled', 'false');
  await kettle.ok('brew/start');
  await kettle.brewUntil('strike');
  t.equal(kettle.step(10).primary, 10);
  await kettle.ok('brew/abort');
  for (const [fault, alarm] of [
    ['probe-silent', /probe-lost/],
    ['stop-button', /stop-button/],
  ]) {
    await kettle.ok('sim/fault', 'none');
    kettle.step(10);
    await kettle.ok('sim/fault', fault);
    kettle.step(10);
    t.match(await kettle.send('brew/start', '60'), { code: 'wrong-state', error: alarm });
  }
});

t.test('a delay ends at its time of day through a power cut, but waits through a pause', async (t) => {
  const before = await brewTo('delay', { start: { delayMinutes: 480 } });
  const at = (minutes) => new Date(began + minutes * 60_000).toISOString();
  const began = before.engine.clock.wallMs();
  before.step(3600);
  const early = await before.powerCut();
  await early.ok('time/set', at(300));
  await early.ok('brew/confirm', 'resume');
  t.ok(Math.abs(early.state.timer.remainingSeconds - 180 * 60) <= 2);
  await early.ok('brew/pause');
  early.step(600);
  await early.ok('brew/resume');
  await early.ok('time/set', at(600));
  t.ok(Math.abs(early.state.timer.remainingSeconds - 180 * 60) <= 2, 'nor does a running one follow the clock');

  const late = await before.powerCut();
  await late.ok('time/set', at(485));
  t.equal(heatIn(late.step(10)), 0);
  await late.ok('brew/confirm', 'resume');
  t.ok(heatIn(late.step(10)) > 9);
});

import t from 'tap';
import { PALE_ALE, brewingAt, startKettle } from '../../helpers/kettle.js';
import { normalBrew, startBrewery } from './brewery.js';
import { LIMITS, timeFault } from './faults.js';
import { RIGS, Vessel, randomRig, seeded } from './vessel.js';

const alarmsOf = (kettle) => kettle.state.alarms.map(({ id }) => id);

t.test('each fault cuts the heat within its time limit, in every mode', async (t) => {
  const heating = ['silent', 'frozen', 'air', 'dead', 'dry'];
  const cases = [
    ...['strike', 'manual', 'autotune', 'sparge'].map((moment) => [moment, heating, Object.keys(RIGS)]),
    ['idle', ['silent', 'welded'], Object.keys(RIGS)],
    ['rest', ['silent', 'air', 'dead', 'welded'], ['heavy', 'fast']],
    ['gaps', heating, ['ordinary']],
  ];
  for (const [moment, faults, rigs] of cases) {
    for (const fault of faults) {
      const [id, limit] = LIMITS[fault];
      const vessel = moment === 'sparge' || moment === 'gaps' ? 'sparge' : 'kettle';
      for (const [index, rig] of rigs.entries()) {
        const method = index % 2 ? 'pid' : 'model';
        const result = await timeFault({ rig: RIGS[rig], fault, moment, method, patience: limit + 300 });
        const name = `${moment}, ${fault}, ${rig} rig, ${method}: ${result.seconds} s`;
        t.match(result, { alarms: [{ id, vessel }], seconds: Number, heatAfter: 0 }, name);
        t.ok(
          result[fault === 'dead' || fault === 'dry' ? 'off' : 'seconds'] <= limit,
          `${name}, off after ${result.off} s`,
        );
      }
    }
  }
});

t.test('a fault that gets past its first look still ends in its alarm', async (t) => {
  for (const [fault, moment, seed, step, within] of [
    ['dry', 'strike', 5007, 1 / 16, 300],
    ['dry', 'strike', 5001, 1 / 2, 700],
    ['dry', 'rest', 17, 1 / 16, 300],
    ['dry', 'rest', 5, 1 / 2, 450],
    ['dead', 'rest', 11, 1 / 16, 700],
    ['dead', 'strike', 4, 1 / 2, 1500],
  ]) {
    const rig = { ...randomRig(seeded(seed)), step };
    const method = seed % 2 ? 'model' : 'pid';
    const { alarms, seconds } = await timeFault({ rig, fault, moment, seed, method });
    t.match(alarms, [{ id: LIMITS[fault][0] }], `${fault} at the ${moment}, in steps of ${step} °C`);
    t.ok(seconds <= within, `after ${seconds} s`);
  }
});

/** Freezes the reading at `reading`, some seconds into a long rest at 66 °C, and follows the next hour. */
async function freezeInRest(method, afterSeconds, reading) {
  const vessel = new Vessel(RIGS.ordinary, { start: 50 });
  const schedule = { ...PALE_ALE, rests: [{ temperature: 66, minutes: 120 }] };
  const brewery = await startBrewery({ vessel, schedule, settings: { control: { method } } });
  await brewery.kettle.ok('brew/start');
  await brewery.runUntil(({ prompt }) => prompt === 'add-malt');
  vessel.doughIn(6.5);
  await brewery.runUntil(({ state }) => state.stage === 'rest' && state.timer.state === 'running');
  brewery.run(afterSeconds);
  vessel.read = () => reading;
  let hottest = 0;
  const seconds = brewery.run(3600, () => ((hottest = Math.max(hottest, vessel.liquid)), brewery.alarms.length > 0));
  return { hottest, seconds, ...brewery.kettle.state };
}

t.test('a reading that freezes at the target, or just under it, does not cook the mash', async (t) => {
  for (const method of ['model', 'pid']) {
    for (const afterSeconds of [60, 600]) {
      for (const reading of [66, 65.9375, 65.75]) {
        const { hottest, warnings } = await freezeInRest(method, afterSeconds, reading);
        t.ok(hottest < 67, `${method}, ${reading} °C after ${afterSeconds} s: at most ${hottest} °C`);
        if (reading < 66) t.match(warnings, [{ id: 'control', text: /has not moved/ }]);
      }
    }
    const { seconds, alarms, hottest } = await freezeInRest(method, 1800, 65.875);
    t.match(alarms, [{ id: 'no-rise' }], 'in a rest that had settled, it is an alarm');
    t.ok(seconds <= 600 && hottest < 67, `after ${seconds} s, at ${hottest} °C`);
  }
});

t.test('a sound reading that stands still through a rest raises no alarm when the target goes up', async (t) => {
  for (const target of [66.3, 72]) {
    const vessel = new Vessel(
      { rate: 0.4, lossShare: 0.2, elementLag: 100, probeLag: 70, delay: 17, noise: 0 },
      { start: 55 },
    );
    const brewery = await startBrewery({ vessel });
    await brewery.kettle.ok('manual/start', { target: 66, heat: true });
    const { stillness } = brewery.kettle.engine.controller.lead.thermostat.regulator;
    t.ok(brewery.run(3 * 3600, () => stillness.seconds > 400));
    await brewery.kettle.ok('target/set', { temperature: target });
    brewery.run(900);
    t.same([brewery.alarms, brewery.kettle.state.warnings], [[], []]);
  }
});

t.test('lowering the target while a heavy kettle overshoots is not taken for a stuck relay', async (t) => {
  for (const afterSeconds of [0, 30, 60, 90, 120]) {
    const vessel = new Vessel({ rate: 1.9, lossShare: 0.2, elementLag: 103, probeLag: 52, noise: 0 }, { start: 47 });
    const brewery = await startBrewery({ vessel, settings: { control: { method: 'pid' } } });
    await brewery.kettle.ok('manual/start', { target: 48.5, heat: true });
    brewery.run(3600, () => vessel.liquid > 48.5);
    brewery.run(afterSeconds);
    await brewery.kettle.ok('target/set', { temperature: 46.5 });
    brewery.run(600);
    t.same(brewery.alarms, [], `lowered ${afterSeconds} s into the overshoot`);
  }
});

t.test('sim/fault rehearses each alarm, and the brew goes on once it is mended and cleared', async (t) => {
  const rehearsals = [
    ['probe-silent', 'probe-lost', 7],
    ['probe-frozen', 'no-rise', 360],
    ['probe-out', 'no-rise', 360],
    ['element-dead', 'no-rise', 360],
    ['dry', 'dry-fire', 90],
    ['overheat', 'over-temperature', 7],
    ['float-open', 'low-water', 0],
    ['stop-button', 'stop-button', 0],
    ['output-failed', 'output-fault', 0],
  ];
  for (const [fault, id, limit] of rehearsals) {
    const kettle = await brewingAt('strike');
    kettle.step(300);
    await kettle.ok('sim/fault', { fault });
    kettle.step(limit);
    t.same([alarmsOf(kettle), kettle.state.outputs.primary], [[id], false], fault);
    t.equal(kettle.events.filter(({ type }) => type === 'alarm').length, 1);
    await kettle.ok('sim/fault', { fault: 'none' });
    t.equal(kettle.step(600).primary > 0, id === 'probe-lost' || id === 'output-fault', 'only these go by themselves');
    await kettle.ok('alarm/clear');
    await kettle.brewUntil('dough-in');
  }

  const kettle = await startKettle();
  await kettle.ok('sim/fault', { fault: 'relay-welded' });
  kettle.step(360);
  t.same(alarmsOf(kettle), ['stuck-relay']);
  kettle.step(600);
  t.ok(kettle.state.temperature < 25, 'the contactor ends the rise');
});

t.test("a rest's timer holds while an alarm keeps the heat off, and the alarm outlasts a power cut", async (t) => {
  const before = await brewingAt((kettle) => kettle.stage === 'rest' && kettle.state.timer.state === 'running');
  await before.ok('sim/fault', { fault: 'float-open' });
  const { remainingSeconds } = before.state.timer;
  t.match(before.step(120), { primary: 0, pump: 0 });
  t.match(await before.send('alarm/clear'), { code: 'wrong-state' });
  t.equal(before.state.timer.remainingSeconds, remainingSeconds);

  const after = await before.powerCut();
  await after.ok('brew/confirm', { prompt: 'resume' });
  t.match(after.step(120), { primary: 0, pump: 0 });
  t.same([alarmsOf(after), after.state.timer.remainingSeconds], [['low-water'], remainingSeconds]);
  await after.ok('alarm/clear');
  t.ok(after.step(600).primary > 0);
  t.ok(after.state.timer.remainingSeconds < remainingSeconds);
  t.same(alarmsOf(await after.powerCut()), []);
});

t.test('a glitch starts no timer and calls for no heat', async (t) => {
  for (const glitch of [85, 0, -127, 127.9, 66]) {
    const kettle = await startKettle();
    await kettle.ok('manual/start', { target: glitch > 0 ? 66 : 40, heat: true, minutes: 10 });
    const heat = [50, 50, glitch, 50, glitch, glitch, 50].map((reading) => kettle.step(1, { kettle: reading }).primary);
    t.match(kettle.state, { alarms: { length: 0 }, temperature: 50, timer: glitch > 0 ? { state: 'waiting' } : {} });
    if (glitch <= 0) t.equal(Math.max(...heat), 0);
  }
});

t.test('forgotten manual heat goes off, however often the state is asked for', async (t) => {
  const kettle = await startKettle({ limits: { manualHeatMinutes: 20 } });
  await kettle.ok('manual/start', { target: 30, heat: true });
  for (let minute = 0; minute < 19; minute += 1) {
    await kettle.ok('sim/step', { seconds: 60 });
    await kettle.ok('state/get');
  }
  t.same(alarmsOf(kettle), []);
  kettle.step(60);
  t.same([alarmsOf(kettle), kettle.step(600).primary], [['heat-timeout'], 0]);
  await kettle.ok('alarm/clear');
  t.ok(kettle.step(600).primary > 0);
});

t.test('normal brews on random rigs raise no alarm', async (t) => {
  for (let seed = 1; seed <= 2; seed += 1) {
    const { stage, alarms } = await normalBrew(seed);
    t.same([stage, alarms], ['done', []], `seed ${seed}`);
  }
});

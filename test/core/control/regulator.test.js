import fc from 'fast-check';
import t from 'tap';
import { Plant } from '../../../bench/core/control/plant.js';
import { NAMED_RIGS } from '../../../bench/core/control/rigs.js';
import { Modulator } from '../../../dist/service/core/control/modulator.js';
import { Regulator } from '../../../dist/service/core/control/regulator.js';
import { Vessel } from './vessel.js';

t.setTimeout(300_000);

const THICK = NAMED_RIGS['thick base, 20 L, 3.5 kW'];
const near = (t, value, wanted, within, what) =>
  t.ok(Math.abs(value - wanted) <= within, `${what}: ${value} is within ${within} of ${wanted}`);
const under = (t, value, limit, what = 'overshoot') => t.ok(value < limit, `${what}: ${value} is under ${limit}`);
const pid = (gains, control) =>
  new Vessel({ control: { method: 'pid', pid: { primary: { kp: 0, ki: 0, kd: 0, ...gains } }, ...control } });

function holding(target, options) {
  const vessel = new Vessel({ rig: THICK, conditions: { start: 35 }, ...options });
  vessel.reach(target);
  return vessel;
}

t.test("PID works on BrewManiacEx's scale", async (t) => {
  t.equal(pid({ kp: 51 }).ask(64, 66), 102 / 255, 'kp is output per °C');
  near(t, pid({ ki: 250 }).feed(101, 65, 66).at(-1) * 255, 100, 2, 'ki / 250 is output per °C and second');
  const rising = pid({ kp: 100, kd: 1000 }, { sampleMs: 2000 }).feed(3, (second) => 64 + second / 20, 66);
  near(t, rising[2] * 255, 190 - 50, 1e-6, 'kd is output per °C a second');
  t.equal(rising[1], rising[0], 'the reading is taken once a sample time');
  t.equal(pid({ kp: 1 }).ask(63, 66), 1, 'full power outside pidStart');
  t.equal(pid({ kp: 51 }, { pidStart: 3.5 }).ask(63, 66), 0.6, 'PID inside a wider one');
});

t.test('each choice of elements has its own gains', async (t) => {
  const [primary, secondary, both] = [51, 102, 153].map((kp) => ({ kp, ki: 0, kd: 0 }));
  const vessel = new Vessel({ control: { method: 'pid', pid: { primary, secondary, both } } });
  const duties = ['primary', 'secondary', 'both'].map((elements) => vessel.ask(65, 66, { elements }));
  t.same(duties, [0.2, 0.4, 0.6]);
});

t.test('PID does not wind up or down while its output is pinned', async (t) => {
  const vessel = pid({ kp: 100, ki: 100 });
  vessel.feed(3600, 63.25, 66);
  t.equal(vessel.feed(3, 66, 66).at(-1), 0);
  vessel.feed(100, 65, 66);
  const held = vessel.feed(3, 66, 66).at(-1);
  t.ok(held > 0.1);
  t.equal(vessel.feed(600, 68, 66).at(-1), 0);
  t.equal(vessel.feed(3, 70, 66).at(-1), 0);
  t.equal(vessel.feed(3, 66, 66).at(-1), held, 'the holding power is still there after an overshoot');
  vessel.regulator.forgetVolume();
  t.equal(vessel.ask(66, 66), 0, 'but not in the next brew');
});

for (const method of ['pid', 'model']) {
  t.test(`${method}: a new target is answered at once, and no reading or target means no heat`, async (t) => {
    const vessel = new Vessel({ control: { method } });
    vessel.feed(10, 60, 60);
    t.equal(vessel.ask(60, 70, { seconds: 0 }), 1);
    t.equal(vessel.ask(60, 55, { seconds: 0 }), 0);
    t.same([vessel.ask(null, 70), vessel.ask(null, 70), vessel.ask(60, null), vessel.ask(60, 70)], [0, 0, 0, 1]);
  });

  t.test(`${method}: handing over to a probe that reads lower causes no bump`, async (t) => {
    const vessel = holding(60, { rig: NAMED_RIGS['all-in-one, 25 L, 2.5 kW'], control: { method } });
    const reading = 60;
    const before = vessel.feed(20, reading, 60).at(-1);
    const after = vessel.feed(30, reading - 1, 60, { probe: 'mash' });
    near(t, after[0], before, 0.1, 'duty');
    t.ok(after.at(-1) > before + 0.1, 'the new probe then counts');
    t.equal(vessel.ask(40, 60, { probe: 'other' }), 1, 'one in other liquid counts at once');
  });
}

t.test('the model holds its target through what a brew day brings', async (t) => {
  const cases = {
    'stronger elements': (vessel) => {
      vessel.plant.rig.watts *= 1.6;
      vessel.input.elements = 'both';
    },
    'weaker elements, at the same time as the malt': (vessel) => {
      vessel.plant.rig.watts *= 0.6;
      vessel.input.elements = 'secondary';
      vessel.plant.addMalt();
      vessel.run(60, null);
    },
    'a quicker probe': (vessel) => {
      vessel.plant.rig.probeLag /= 2;
      vessel.input.probe = 'mash';
    },
    'a bucket of cold water': (vessel) => vessel.plant.addWater(6),
    'a pause of three hours': (vessel) => vessel.run(3 * 3600, null),
    'a pump rest': (vessel) => {
      vessel.input.mixing = false;
      vessel.run(180, null);
      vessel.input.mixing = true;
    },
    'a restart': (vessel) => {
      vessel.regulator = new Regulator(JSON.parse(JSON.stringify(vessel.regulator.memory())));
    },
    'the next brew, with half the water': (vessel) => {
      vessel.regulator.forgetVolume();
      vessel.plant = new Plant({ ...THICK, litres: 10 }, { start: 50 });
    },
  };
  for (const [name, happen] of Object.entries(cases)) {
    const vessel = holding(55);
    happen(vessel);
    under(t, vessel.reach(63), 0.2, `overshoot after ${name}`);
    near(t, vessel.plant.liquid, 63, 0.07, 'liquid');
    t.notOk(vessel.warned);
  }
});

t.test('a heater that only gets the gaps learns from what it got', async (t) => {
  const vessel = new Vessel({ rig: THICK });
  under(
    t,
    vessel.reach(78, (duty) => (vessel.plant.seconds % 900 < 400 ? 0 : Math.min(duty, 0.8))),
    0.15,
  );
  near(t, vessel.regulator.litres(THICK.watts), THICK.litres, 1.5, 'litres');
});

t.test('the boil and the chiller teach it nothing, and a hot stand is held', async (t) => {
  const vessel = holding(70);
  while (vessel.plant.reading < 88) vessel.tick(null, () => 1);
  const learnt = vessel.regulator.memory();
  vessel.run(1800, null, () => 1);
  t.same(vessel.regulator.memory(), learnt);
  t.equal(vessel.ask(96, 99, { boiling: true }), 1, 'a target near the boil is left to PID');
  vessel.plant.rig.loss *= 15;
  while (vessel.plant.reading > 91) vessel.tick(90);
  vessel.plant.rig.loss /= 15;
  vessel.run(600, 90);
  under(t, vessel.reach(90), 0.15);
  t.notOk(vessel.warned);
});

t.test('a contactor gets whole pulses', async (t) => {
  const duties = new Set();
  const vessel = new Vessel({ rig: THICK, minSwitchSeconds: 30 });
  under(
    t,
    vessel.reach(66, (duty) => duties.add(duty) && duty),
    0.3,
  );
  t.same([...duties].sort(), [0, 1]);
});

t.test('a frozen reading gets sustained heat below the target, and none above it', async (t) => {
  const memory = holding(55).regulator.memory();
  for (const known of [undefined, memory]) {
    const frozen = (reading) => new Vessel({ memory: known }).feed(480, reading, 66);
    t.equal(Math.min(...frozen(60)), 1, 'far below');
    t.equal(Math.min(...frozen(65.5).slice(300)), 1, 'a little below');
    under(t, Math.max(...frozen(66).slice(60)), 0.3, 'duty at the target');
    t.equal(Math.max(...frozen(66.3)), 0, 'above');
  }
});

t.test('PID takes over, with a warning, from readings that no kettle gives', async (t) => {
  const odd = {
    'no answer to heat': () => 40,
    'swings that ignore the heat': (second) => 55 + 4 * Math.sin(second / 12) + 3 * Math.sin(second / 5),
    'a staircase that stops dead on the target': (second) => Math.min(66, 50 + 2 * Math.floor(second / 60)),
  };
  for (const [name, reading] of Object.entries(odd)) {
    const vessel = new Vessel();
    vessel.feed(1200, reading, 66);
    t.match(vessel.regulator.warning, /PID controls the temperature/, name);
    t.equal(vessel.regulator.memory(), null);
  }
});

t.test('the warning ends when a model fits again, or heating ends, and is not given under PID', async (t) => {
  const failed = (control) => {
    const vessel = new Vessel({ rig: THICK, control });
    vessel.feed(900, 15, 66);
    return vessel;
  };
  const mended = failed();
  under(t, mended.reach(66), 0.3);
  t.match(mended, { warned: true, regulator: { warning: null } });
  const idle = failed();
  idle.feed(3600, 15, null);
  t.equal(idle.regulator.warning, null);
  t.notOk(failed({ method: 'pid' }).warned);
});

t.test('whatever it is fed, the duty is sane, none above the target and full far below a still reading', async (t) => {
  const spell = fc.record({
    seconds: fc.integer({ min: 1, max: 200 }),
    from: fc.double({ min: -10, max: 110, noNaN: true }),
    slope: fc.constantFrom(0, 0, 0.005, 0.05, -0.05, 0.5),
    target: fc.option(fc.integer({ min: 20, max: 100 })),
    more: fc.record({
      seconds: fc.constantFrom(1, 1, 1, 0, 0.3, 7),
      delivered: fc.constantFrom(0, 0.3, 1),
      probe: fc.constantFrom('kettle', 'mash'),
      elements: fc.constantFrom('primary', 'secondary', 'both'),
      boiling: fc.boolean(),
      mixing: fc.boolean(),
      minSwitchSeconds: fc.constantFrom(0, 30),
    }),
  });
  const property = fc.property(fc.array(spell, { maxLength: 12 }), (spells) => {
    const vessel = new Vessel();
    const duties = spells.flatMap(({ seconds, from, slope, target, more }) =>
      vessel.feed(seconds, (second) => from + slope * second, target, more),
    );
    const memory = vessel.regulator.memory();
    return (
      duties.every((duty) => duty >= 0 && duty <= 1) &&
      JSON.stringify(new Regulator(memory).memory()) === JSON.stringify(memory) &&
      vessel.feed(50, 55, 66).at(-1) === 1 &&
      vessel.feed(200, 66.5, 66).at(-1) === 0
    );
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 40 }));
});

t.test('time to target and volume are given once they are known', async (t) => {
  const vessel = new Vessel({ rig: THICK });
  t.same([vessel.regulator.secondsToHeat(20, 60), vessel.regulator.litres(3500)], [null, null]);
  vessel.reach(55);
  const { regulator, plant } = vessel;
  t.equal(regulator.secondsToHeat(60, 60), 0);
  t.equal(regulator.secondsToHeat(60, 900), null, 'out of reach');
  under(t, regulator.secondsToHeat(55, 55.1), 5, 'seconds to a target that is all but reached');
  near(t, regulator.litres(3500), 20, 1, 'litres');

  const [promised, began] = [regulator.secondsToHeat(55, 99), plant.seconds];
  while (plant.reading < 99) vessel.tick(null, () => 1);
  near(t, promised, plant.seconds - began, 0.06 * promised, 'seconds to the boil');

  regulator.forgetVolume();
  const next = new Vessel({ rig: THICK, memory: regulator.memory() });
  t.equal(next.regulator.litres(3500), null, 'the volume of the last brew is not trusted');
  const strike = next.regulator.secondsToHeat(15, 70);
  while (next.plant.reading < 69.7) next.tick(70);
  near(t, strike, next.plant.seconds, 0.06 * strike, 'seconds to strike, known before any heat');
  next.ask(70, null, { elements: 'both' });
  t.equal(next.regulator.litres(7000), null, 'nor are elements that have not been measured');
  under(t, next.regulator.secondsToHeat(15, 70), 0.65 * strike, 'seconds with both elements');
});

t.test('a damaged memory is ignored', async (t) => {
  const good = holding(55).regulator.memory();
  under(t, JSON.stringify(good).length, 200, 'bytes');
  const changes = [{ version: 2 }, { rate: 0 }, { rate: '1' }, { lag: 1e9 }, { loss: NaN }, { elements: 'gas' }];
  for (const bad of [null, 7, 'text', [], {}, ...changes.map((change) => ({ ...good, ...change }))]) {
    t.equal(new Regulator(bad).memory(), null);
  }
});

/** The share of ten minutes spent on, and the number of pulses, for a relay that keeps to its minimum times. */
function modulate(duty, minSwitchMs) {
  const modulator = new Modulator();
  let [on, onMs, pulses, changedAt] = [false, 0, 0, -Infinity];
  for (let nowMs = 0; nowMs < 600_000;) {
    if (modulator.wantsOn(duty, 5000, minSwitchMs) !== on && nowMs - changedAt >= minSwitchMs) {
      [on, changedAt] = [!on, nowMs];
      pulses += Number(on);
    }
    const ms = Math.min(1000 - (nowMs % 1000), modulator.msToNextChange(on));
    modulator.elapse(ms, on);
    onMs += on ? ms : 0;
    nowMs += ms;
  }
  return { share: onMs / 600_000, pulses };
}

t.test('a duty becomes at most one pulse a window, and is delivered whatever the relay', async (t) => {
  t.same(modulate(0.37, 0), { share: 0.37, pulses: 120 });
  t.same(modulate(1, 0), { share: 1, pulses: 1 });
  t.same(modulate(0, 0), { share: 0, pulses: 0 });
  t.same(modulate(0.002, 0), { share: 0, pulses: 0 }, 'no pulse is shorter than a mains cycle');
  for (const minSwitchMs of [1000, 30_000]) {
    const { share, pulses } = modulate(0.37, minSwitchMs);
    near(t, share, 0.37, 0.04, 'share');
    under(t, pulses, 121, 'pulses');
  }
});

import fc from 'fast-check';
import t from 'tap';
import { PinKeeper } from '../../dist/drivers/guard/keeper.js';
import { latchFor } from '../../dist/drivers/pins/pcf8574.js';
import { planBanks } from '../../dist/drivers/pins/plan.js';
import { configOf } from './pretend.js';

const PLANS = planBanks(
  configOf(`
outputs:
  primary: { pcf8574: 0x20, pin: 0, inverted: true }
  sparge: { pcf8574: 0x20, pin: 1, inverted: true }
  buzzer: { pcf8574: 0x20, pin: 2, inverted: false }
  secondary: { gpio: 17 }
  pump: { gpio: 27 }
  heartbeat: { gpio: 25 }
inputs:
  float: { gpio: 5 }
  stop: { gpio: 6, inverted: true }
  up: { gpio: 12 }`),
);
const [EXPANDER, GPIO] = ['pcf8574', 'gpio'].map((kind) => PLANS.findIndex((plan) => plan.kind === kind));

/** The guard's logic on a fake clock. A write takes a chip's `delay`, and then fails or lands. */
function bench(plans = PLANS) {
  let [now, serial, timers, wakes] = [0, 0, [], 0];
  const after = (ms, run) => timers.push({ at: now + ms, run });
  const changes = [];
  const chips = plans.map((plan) => {
    const chip = { plan, on: [], active: [], delay: 0, fails: () => false, read: async () => chip.active };
    chip.write = async (on) => {
      if (chip.delay) await new Promise((resolve) => after(chip.delay, resolve));
      if (chip.fails()) throw new Error('Nothing answers.');
      for (const name of chip.on) if (!on.includes(name)) changes.push({ name, on: false, at: now });
      for (const name of on) if (!chip.on.includes(name)) changes.push({ name, on: true, at: now });
      chip.on = on;
    };
    if (plan.kind === 'gpio') chip.awaitEdge = (listener) => Boolean((chip.onEdge = listener));
    chip.set = (active) => {
      const { onEdge } = chip;
      Object.assign(chip, { active, onEdge: null });
      onEdge?.();
    };
    return chip;
  });
  const keeper = new PinKeeper(chips, { now: () => now, wake: (ms) => after(ms, () => keeper.settle()), changed() {} });
  const drive = (on, age = 0) => keeper.drive(++serial, now - age, on);
  async function pass(ms) {
    for (const end = now + ms; ;) {
      await new Promise(setImmediate);
      if (now === end) return;
      now = Math.max(now, Math.min(end, keeper.dueAt, ...timers.map(({ at }) => at)));
      const due = timers.filter(({ at }) => at <= now);
      timers = timers.filter(({ at }) => at > now);
      for (const { run } of due) run();
      if (now < keeper.dueAt) continue;
      wakes++;
      keeper.tick();
    }
  }
  async function hold(on, ms) {
    for (let held = 0; held < ms; held += 500) {
      drive(on);
      await pass(500);
    }
  }
  const isOn = (name) => chips.some(({ on }) => on.includes(name));
  return { keeper, chips, changes, drive, pass, hold, isOn, wakes: () => wakes };
}

t.test('the PCF8574 is written with its inputs and spare pins high', async (t) => {
  t.equal(latchFor(PLANS[EXPANDER], []), 0b1111_1011);
  t.equal(latchFor(PLANS[EXPANDER], ['primary', 'buzzer']), 0b1111_1110);
});

t.test('a cut wire trips a safety switch, and a key is pressed when grounded', async (t) => {
  t.match(PLANS[GPIO].inputs, [
    { name: 'float', activeLow: false, pull: 'up' },
    { name: 'stop', activeLow: true },
    { name: 'up', activeLow: true },
  ]);
});

t.test('each output is pulled towards off, for when the kernel lets go of it', async (t) => {
  const [{ outputs }] = planBanks(configOf('outputs: { primary: { gpio: 5 }, pump: { gpio: 27, inverted: true } }'));
  t.match(outputs, [{ pull: 'down' }, { pull: 'up' }]);
});

t.test('with steady inputs on GPIO, nothing but the drives wakes the guard', async (t) => {
  const outputs = PLANS[GPIO].outputs.filter(({ name }) => name !== 'heartbeat');
  const { keeper, hold, pass, wakes, isOn } = bench([{ ...PLANS[GPIO], outputs }]);
  await hold(['secondary'], 10_000);
  t.equal(wakes(), 0);
  t.equal(keeper.dueAt, 11_500, 'its only timer is for the end of the lease');
  await pass(1499);
  t.ok(isOn('secondary'));
  await pass(1);
  t.notOk(isOn('secondary'), 'the end of the lease does too');
});

t.test('with no inputs to read the guard keeps its times', async (t) => {
  const { keeper, chips, hold, pass, isOn, changes } = bench(PLANS.map((plan) => ({ ...plan, inputs: [] })));
  await hold(['secondary'], 2000);
  t.equal(changes.filter(({ name }) => name === 'heartbeat').length, 8, 'the heart beats twice a second');
  await pass(1500);
  t.notOk(isOn('secondary'), 'off 2 s after the last drive');
  chips[EXPANDER].fails = () => true;
  await hold([], 1500);
  t.match(keeper.report().faults, [{ bank: EXPANDER }]);
});

t.test('everything goes off 2 s after the last drive, and the heart stops', async (t) => {
  const { changes, hold, pass, isOn } = bench();
  await pass(1000);
  t.same(changes, [], 'no beat before the first drive');
  await hold(['primary', 'pump'], 3000);
  t.equal(changes.filter(({ name, on }) => name === 'heartbeat' && on).length, 6);
  await pass(1475);
  t.ok(isOn('primary') && isOn('pump'));
  await pass(5000);
  t.notOk(['primary', 'pump', 'heartbeat'].some(isOn));
  t.equal(changes.at(-1).at, 3500 + 2000);
});

t.test('a drive that has waited in the pipe switches nothing on', async (t) => {
  const { changes, drive, pass } = bench();
  drive(['primary', 'pump'], 2000);
  await pass(500);
  t.same(changes, []);
});

t.test('heaters that take turns are 10 ms apart, however the drives bunch up and the bus lags', async (t) => {
  const step = fc.tuple(fc.constantFrom('primary', 'secondary', 'sparge', 'none'), fc.constantFrom(null, 0, 3, 10, 40));
  const property = fc.asyncProperty(fc.array(step, { minLength: 4 }), fc.nat(30), async (steps, delay) => {
    const { chips, changes, drive, pass, isOn } = bench();
    chips[EXPANDER].delay = delay;
    for (const [heater, gap] of steps) {
      drive([heater]);
      if (gap !== null) await pass(gap);
    }
    await pass(150);
    const heaters = changes.filter(({ name }) => name !== 'heartbeat');
    const [last] = steps.at(-1);
    return (
      (last === 'none' || isOn(last)) &&
      heaters.every(
        ({ on, at }, index) => !on || index === 0 || (!heaters[index - 1].on && at - heaters[index - 1].at >= 10),
      )
    );
  });
  await t.resolves(fc.assert(property, { seed: 5, numRuns: 200 }));
});

t.test('an I2C error now and then is retried without a fault', async (t) => {
  const { keeper, chips, hold, isOn } = bench();
  let writes = 0;
  chips[EXPANDER].fails = () => ++writes % 4 !== 0;
  for (let seconds = 0; seconds < 5; seconds++) {
    await hold(['primary'], 1000);
    t.same([isOn('primary'), keeper.report().faults], [true, []]);
  }
});

for (const [kind, delay, text] of [
  ['fails', 0, 'Nothing answers.'],
  ['hangs', 4000, /bus hangs/],
]) {
  t.test(`a bus that ${kind} is a fault, holds up no pump, and lets no second heater join the first`, async (t) => {
    const { keeper, chips, changes, drive, hold, pass, isOn } = bench();
    await hold(['primary'], 500);
    Object.assign(chips[EXPANDER], { delay, fails: () => true });
    drive(['secondary', 'pump']);
    await pass(0);
    t.ok(isOn('pump'));
    await hold(['secondary', 'pump'], 1500);
    t.match(keeper.report(), { faults: [{ bank: EXPANDER, text, mayBeOn: ['primary'] }], settled: 1 });
    const count = changes.length;
    await hold(['secondary', 'pump'], 1000);
    t.same([isOn('secondary'), isOn('heartbeat'), changes.length], [false, false, count]);
    Object.assign(chips[EXPANDER], { delay: 0, fails: () => false });
    await hold(['secondary', 'pump'], 2000);
    t.same([isOn('primary'), isOn('secondary'), keeper.report().faults], [false, true, []]);
  });
}

t.test('a chip that forgets its outputs is put right', async (t) => {
  const { chips, hold, isOn } = bench();
  await hold([], 500);
  chips[EXPANDER].on = ['buzzer'];
  await hold([], 500);
  t.notOk(isOn('buzzer'));
});

for (const [kind, hasEdges, withinMs] of [
  ['tells of edges', true, 50],
  ['has to be polled', false, 75],
]) {
  t.test(
    `on a chip that ${kind}, a spike on the float is ignored, and an open one counts in ${withinMs} ms`,
    async (t) => {
      const { keeper, chips, pass, drive } = bench();
      if (!hasEdges) chips[GPIO].awaitEdge = () => false;
      const inputsAfter = async (active, ms) => {
        chips[GPIO].set(active);
        await pass(ms);
        return keeper.report().inputs;
      };
      t.same(await inputsAfter(['stop'], 1), ['stop'], 'one that is open from the start counts at once');
      t.same(await inputsAfter([], 100), []);
      let believed = 0;
      for (let spike = 0; spike < 100; spike++) {
        drive([]);
        believed += (await inputsAfter(['float'], 15)).length + (await inputsAfter([], 60 + 7 * spike)).length;
      }
      t.equal(believed, 0);
      let missed = 0;
      for (let ms = 100; ms < 400; ms += 7) {
        missed += Number((await inputsAfter(['up'], 50)).join() !== 'up');
        missed += Number((await inputsAfter(['float'], withinMs)).join() !== 'float');
        await inputsAfter([], ms);
      }
      t.equal(missed, 0);
    },
  );
}

t.test('a float switch whose edge was lost still counts, with the next drive', async (t) => {
  const { keeper, chips, hold } = bench([{ ...PLANS[GPIO], outputs: [] }]);
  await hold([], 1000);
  chips[0].active = ['float'];
  await hold([], 500);
  t.same(keeper.report().inputs, ['float']);
});

import fc from 'fast-check';
import t from 'tap';
import { relay, startKettle } from '../../helpers/kettle.js';

/** properties.sweep.js runs them all. */
const SHARE = process.env.KETTLED_SWEEP ? 1 : 0.2;
const runs = (all) => ({ seed: 20261, numRuns: Number(process.env.PROPERTY_RUNS ?? all * SHARE) });
const int = (min, max) => fc.integer({ min, max });
const hops = (longest, minLength = 0) =>
  fc.array(fc.record({ name: fc.constantFrom('Saaz', '苦花', 'a/#'), minutes: int(0, longest) }), {
    minLength,
    maxLength: 3,
  });
const rest = (from, to) => fc.record({ temperature: int(from, to), minutes: int(0, 4) });

const schedules = int(0, 5)
  .chain((minutes) =>
    fc.record({
      rests: fc
        .array(rest(58, 70), { maxLength: 3 })
        .map((rests) => rests.sort((a, b) => a.temperature - b.temperature)),
      mashOut: fc.option(rest(72, 78)),
      boil: fc.record({ minutes: fc.constant(minutes), additions: hops(minutes) }),
      hopStands: fc
        .array(hops(3, 1), { maxLength: 2 })
        .map((stands) =>
          stands.map((additions, index) => ({ start: 90 - 10 * index, keep: 86 - 10 * index, additions })),
        ),
      firstWortAdditions: fc.constantFrom([], [{ name: 'First' }]),
    }),
  )
  .filter(({ rests, boil }) => rests.length > 0 || boil.minutes > 0);

const elements = fc.constantFrom('primary', 'secondary', 'both');
const settings = fc.record({
  control: fc.record({ method: fc.constantFrom('model', 'pid'), windowMs: int(4000, 7500) }),
  boil: fc.record({ power: int(60, 100) }),
  mash: fc.record({
    skipAdd: fc.boolean(),
    skipRemove: fc.boolean(),
    skipIodine: fc.boolean(),
    iodineMinutes: int(0, 1),
    heatDuringDoughIn: fc.boolean(),
  }),
  pump: fc.record({ kind: fc.constantFrom('pump', 'stirrer'), cycle: int(1, 5), rest: int(0, 1) }),
  whirlpool: fc.record({ when: fc.constantFrom('off', 'hot', 'cool') }),
  sparge: fc.record({ enabled: fc.constant(true), controlled: fc.boolean() }),
  elements: fc.record({ preMash: elements, mash: elements, boil: elements }),
  power: fc.record({ budgetWatts: fc.option(int(2400, 6000), { freq: 3 }) }),
});

const actions = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: int(1, 200) },
    {
      weight: 3,
      arbitrary: fc.constantFrom(['brew/confirm'], ['brew/confirm', 'resume'], ['brew/confirm', 'yes'], ['brew/skip']),
    },
    {
      weight: 3,
      arbitrary: fc.constantFrom(
        'power cut',
        ['stop'],
        ['brew/pause'],
        ['brew/resume'],
        ['brew/extend'],
        ['brew/extend', 'off'],
        ['timer/start'],
        ['addition/ack'],
        ['brew/confirm', 'extend'],
        ['brew/confirm', 'skip'],
        ['pump/set', 'off'],
        ['pump/set', 'on'],
        ['target/set', '70'],
        ['brew/start'],
        ['settings/set/whirlpool.when', 'hot'],
        ['settings/set/mash.skipIodine', 'true'],
        ['settings/set/sparge.enabled', 'false'],
      ),
    },
  ),
  { minLength: 20, maxLength: 70 },
);

const QUICK_KETTLE = { kettle: { litres: 12, tapWater: 50, grainKg: 1, loss: 14 } };
const MASH = ['strike', 'dough-in', 'rest', 'iodine', 'mash-out', 'malt-out'];

function check(holds, what) {
  if (!holds) throw new Error(what);
}

t.test(
  'whatever the brewer does, a brew ends, announces each addition once, and heats only when it should',
  async (t) => {
    let additionsSeen = 0;
    const property = fc.asyncProperty(schedules, settings, actions, async (schedule, chosen, list) => {
      let kettle = await startKettle({ ...QUICK_KETTLE, schedule, settings: { ...chosen, cool: { temperature: 60 } } });
      const events = [];
      const step = (seconds) => {
        const { mode, stage, paused, prompt } = kettle.state;
        const on = kettle.step(seconds);
        const mustBeOff = mode === 'idle' || prompt?.id === 'resume' || (paused && MASH.includes(stage));
        check(!mustBeOff || on.primary + on.secondary + on.sparge + on.pump === 0, `something was on at ${stage}`);
        check(stage !== 'prepare' || on.primary + on.secondary + on.sparge === 0, 'heat before there was water');
      };
      step(5);
      await kettle.ok('brew/start');
      for (const action of list) {
        if (kettle.stage === 'done') break;
        if (typeof action === 'number') step(action);
        else if (action === 'power cut') [, kettle] = [events.push(...kettle.events), await kettle.powerCut()];
        else check((await kettle.send(...action)).code !== 'failed', `${action} failed`);
      }
      for (let turns = 0; kettle.stage !== 'done'; turns++) {
        const { prompt, paused, extended, target, stage, alarms, summary } = kettle.state;
        check(turns < 1000, `stuck at ${summary} ${JSON.stringify(alarms)}`);
        if (prompt) await kettle.ok('brew/confirm', { prompt: prompt.id });
        else if (paused) await kettle.ok('brew/resume');
        else if (extended) await kettle.ok('brew/extend', 'off');
        else if (stage.endsWith('boil') && target < 99) await kettle.ok('target/set', '99');
        else step(30);
      }
      step(30);
      const announced = [...events, ...kettle.events].filter(({ type }) => type === 'addition').map(({ id }) => id);
      const expected =
        schedule.boil.additions.length +
        schedule.firstWortAdditions.length +
        schedule.hopStands.flatMap(({ additions }) => additions).length;
      check(announced.length === expected && new Set(announced).size === expected, `announced ${announced}`);
      additionsSeen += expected;
    });
    await fc.assert(property, runs(60));
    t.ok(additionsSeen > 100 * SHARE);
  },
);

t.test('heaters never overlap beyond the budget, and 10 ms lie between those that may not', async (t) => {
  const WATTS = { primary: 2400, secondary: 1600, sparge: 1800 };
  let handovers = 0;
  const minimums = fc.constantFrom(0, 0, 3000, 20_000);
  const property = fc.asyncProperty(
    settings,
    minimums,
    minimums,
    fc.array(fc.tuple(int(1, 90_000), int(0, 3)), { minLength: 20, maxLength: 30 }),
    async (chosen, kettleMs, spargeMs, list) => {
      const fittings = {
        primary: relay(2400, kettleMs),
        secondary: relay(1600),
        sparge: relay(1800, spargeMs),
        pump: relay(),
      };
      const schedule = {
        rests: [
          { temperature: 52, minutes: 5 },
          { temperature: 55, minutes: 30 },
        ],
        boil: { minutes: 0 },
      };
      const kettle = await startKettle({ ...QUICK_KETTLE, fittings, schedule, settings: chosen });
      const { budgetWatts } = chosen.power;
      const offAt = {};
      let before = {};
      // Every change of level passes through here, with the millisecond at which it is made.
      const drive = kettle.simulator.drive.bind(kettle.simulator);
      kettle.simulator.drive = (levels) => {
        const nowMs = Math.round(kettle.seconds * 1000);
        const heaters = Object.keys(WATTS);
        for (const heater of heaters) if (before[heater] && !levels[heater]) offAt[heater] = nowMs;
        const drawing = heaters.filter((heater) => levels[heater] || nowMs - offAt[heater] < 10);
        const fits =
          budgetWatts === null
            ? drawing.length < 2 || !drawing.includes('sparge')
            : drawing.reduce((sum, heater) => sum + WATTS[heater], 0) <= budgetWatts;
        check(fits, `${drawing} at ${nowMs} ms`);
        if (levels.sparge && !before.sparge) handovers += 1;
        before = { ...levels };
        drive(levels);
      };
      await kettle.ok('brew/start');
      for (const [ms, choice] of list) {
        while (kettle.prompt) await kettle.ok('brew/confirm', { prompt: kettle.prompt });
        kettle.step(ms / 1000);
        await kettle.send(...[['brew/pause'], ['brew/resume'], ['brew/resume'], ['target/set', '54']][choice]);
      }
    },
  );
  await fc.assert(property, runs(40));
  t.ok(handovers > 300 * SHARE, `${handovers} handovers`);
});

import fc from 'fast-check';
import t from 'tap';
import { relay, startKettle } from '../../helpers/kettle.js';
import { Day, check } from './random-day.js';
import { brewCommands, int, manualCommands, manualStarts, rigs, schedules, settings } from './random-choices.js';
import { QUICK, allIn } from './support.js';

/** properties.sweep.js runs them all. */
const SHARE = process.env.KETTLED_SWEEP ? 1 : 0.04;
const runs = (all) => ({
  seed: Number(process.env.PROPERTY_SEED ?? 20261),
  numRuns: Number(process.env.PROPERTY_RUNS ?? Math.ceil(all * SHARE)),
  endOnFailure: true,
  includeErrorInReport: true,
});
const starts = fc.constantFrom(
  {},
  {},
  {},
  { delayMinutes: 1 },
  { from: 'rest-1' },
  { from: 'to-boil' },
  { from: 'boil' },
);

t.test('however it is steered and cut off, a brew ends, with no addition lost or repeated', async (t) => {
  let [additions, changes] = [0, 0];
  const property = fc.asyncProperty(
    rigs,
    schedules,
    settings,
    starts,
    brewCommands,
    async (rig, schedule, chosen, start, list) => {
      const day = await Day.open({ rig, schedule, settings: chosen });
      if ((await day.send('brew/start', start)).status !== 'ok') await day.send('brew/start');
      await day.play(list);
      await day.finish();
      const { state } = day.kettle;
      const lost = state.additions.filter(
        ({ id, status }) => status === 'waiting' || !(day.called.has(id) || start.from),
      );
      check(lost.length === 0, `never called for: ${JSON.stringify(lost)}`);
      check(allIn(day.step(30)) === 0, 'something was on after the brew');
      additions += state.additions.length;
      changes += day.changes;
    },
  );
  await fc.assert(property, runs(150));
  t.ok(additions > 300 * SHARE && changes > 300 * SHARE, `${additions} additions, ${changes} changes of plan`);
});

const placeIn = ({ stage, step }) => `${stage} ${step?.key}`;
const LIMITS = { unattendedMinutes: 25, openBoilMinutes: 15, manualHeatMinutes: 20 };

t.test('whenever the brewer walks away, everything goes off within the limit, after a warning', async (t) => {
  let timeouts = 0;
  const days = fc.oneof(
    fc.tuple(fc.tuple(fc.constant('brew/start'), starts), brewCommands),
    fc.tuple(fc.tuple(fc.constant('brew/start'), starts), brewCommands),
    fc.tuple(fc.tuple(fc.constant('manual/start'), manualStarts), manualCommands),
  );
  const property = fc.asyncProperty(
    rigs,
    schedules,
    settings,
    days,
    int(0, 60),
    async (rig, schedule, chosen, [start, list], leaves) => {
      const day = await Day.open({ rig, schedule, settings: chosen, limits: LIMITS });
      await day.send(...start);
      await day.play(list.slice(0, leaves));
      const { kettle } = day;
      const limit = 60 * Math.max(...Object.values(LIMITS));
      let [quietSince, step, lastOn, warned] = [kettle.seconds, placeIn(kettle.state), kettle.seconds, false];
      while (kettle.seconds < Math.max(quietSince, lastOn) + limit + 60) {
        const wasTimedOut = day.timedOut;
        if (allIn(day.step(30)) > 0) lastOn = kettle.seconds;
        const { state } = kettle;
        if (placeIn(state) !== step || (state.timer?.state === 'running' && state.timer.remainingSeconds > 0))
          [quietSince, step] = [kettle.seconds, placeIn(state)];
        check(lastOn <= quietSince + limit + 60, `still on at "${state.summary}"`);
        if (day.timedOut && !wasTimedOut) {
          check(warned, `no warning came at "${state.summary}"`);
          timeouts += 1;
        }
        warned = state.warnings.some(({ id }) => id === 'unattended');
      }
    },
  );
  await fc.assert(property, runs(200));
  t.ok(timeouts > 20 * SHARE, `${timeouts} timeouts`);
});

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
      const kettle = await startKettle({ ...QUICK, fittings, schedule, settings: chosen });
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
  await fc.assert(property, runs(60));
  t.ok(handovers > 300 * SHARE, `${handovers} handovers`);
});

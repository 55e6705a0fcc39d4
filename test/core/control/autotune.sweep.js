import t from 'tap';
import { autotune, mash } from '../../../bench/core/control/mash.js';
import { Plant } from '../../../bench/core/control/plant.js';
import { NAMED_RIGS, randomRig } from '../../../bench/core/control/rigs.js';
import { Autotune } from '../../../dist/service/core/control/autotune.js';
import { CONTROL } from './vessel.js';

t.setTimeout(300_000);

const RIG = NAMED_RIGS['all-in-one, 25 L, 2.5 kW'];

/** `next(duty, second)` gives each reading. */
function tune(next, control = CONTROL) {
  const tuner = new Autotune(65, control);
  const percents = [];
  let step = { duty: 0 };
  while (!step.outcome) {
    step = tuner.update(1, next(step.duty, percents.length));
    percents.push(step.percent);
  }
  return { ...step, percents, minutes: percents.length / 60, tuner };
}

function tunePlant(rig, conditions, control) {
  const plant = new Plant(rig, conditions);
  return tune((duty) => {
    plant.advance(duty);
    return plant.reading;
  }, control);
}

t.test('from cold it reports progress, finds gains and leaves the heat off', async (t) => {
  const { outcome, percents, duty, tuner } = tunePlant(RIG, { start: 30 });
  t.ok(Object.values(outcome.gains).every((gain) => Number.isInteger(gain) && gain >= 0));
  t.ok(
    percents.every((percent, index) => percent >= (percents[index - 1] ?? 0)),
    'progress never goes back',
  );
  t.ok(new Set(percents).size > 20);
  t.same([percents[0], percents.at(-1), duty], [0, 100, 0]);
  t.same(tuner.update(1, 20), { duty: 0, percent: 100, outcome }, 'and it stays finished');

  const again = tunePlant(RIG, { start: 67, seed: 2 }).outcome.gains;
  t.ok(Math.abs(again.kp / outcome.gains.kp - 1) < 0.15, 'a second run, from above the target, agrees');
});

t.test('gains tuned through the controller halve the overshoot of the defaults', async (t) => {
  t.ok(await autotune(RIG));
  const [tuned, stock] = [await mash('autotuned PID', RIG), await mash('stock PID', RIG)];
  t.ok(tuned.overshoot < stock.overshoot / 2, `${tuned.overshoot} against ${stock.overshoot}`);
  t.ok(tuned.rms < stock.rms / 2, `${tuned.rms} against ${stock.rms}`);
});

t.test('gains for a fast kettle with a slow probe do not hold it above the target', async (t) => {
  await t.resolves(mash('autotuned PID', randomRig(127), { seed: 127 }), 'the mash ends');
});

t.test('a kettle that cools slowly is tuned in fewer swings', async (t) => {
  const { outcome, minutes } = tunePlant({ ...RIG, loss: 1 }, { start: 65 });
  t.ok(outcome.gains);
  t.ok(minutes < 150, `${minutes} minutes`);
});

t.test('it fails, with the reason', async (t) => {
  t.match(
    tune(() => 70),
    { outcome: { failure: /not moved for 30 minutes/ }, duty: 0 },
  );
  t.match(tune((_, second) => 20 + second / 1000).outcome, { failure: /timed out/ });
  t.match(tune((_, second) => 65 + 3 * Math.sin(second / 6)).outcome, { failure: /did not follow the heat/ });
  // Full power to within 1 °C of the target leaves no gains any say on a kettle that coasts 5 °C.
  const sluggish = { ...RIG, watts: 5000, elementLag: 80, probeLag: 40 };
  t.match(tunePlant(sluggish, { start: 65 }, { ...CONTROL, pidStart: 1 }).outcome, {
    failure: /better than the defaults/,
  });
});

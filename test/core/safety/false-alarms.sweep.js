import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { KINDS, randomBrewery } from '../../../bench/core/control/breweries.js';
import { mash } from '../../../bench/core/control/mash.js';
import { randomRig } from '../../../bench/core/control/rigs.js';
import { normalBrew } from './brewery.js';
import { Day, busyDay, fillWarm } from './busy-brewer.js';

t.setTimeout(1_200_000);
const SEEDS = Array.from({ length: 7 }, (_, index) => 5002 + index);

t.test('no day on a sound rig raises an alarm', async (t) => {
  for (const seed of SEEDS) {
    for (const kind of KINDS) {
      const { alarms, finished } = await busyDay(kind, seed);
      t.same([alarms.map(({ id }) => id), finished], [[], true], `${kind} ${seed}`);
    }
    t.match(await normalBrew(seed), { alarms: { length: 0 }, finished: true }, `well mixed ${seed}`);
  }
});

t.test('nor do days that come close to one', async (t) => {
  for (const [kind, seed, what, mode] of [
    ['urn', 6, 'a pour into a rest that had overshot'],
    ['urn', 157, 'a large cold sparge that ends as the heat is tested'],
    ['bag', 12, 'a pour some minutes after a stir'],
    ['bag', 110, 'a pour soon after a ramp'],
    ['bag', 263, 'a pour on top of the heat that a ramp left under the bag'],
    ['bag', 537, 'half power after a pause'],
    ['bag', 191, 'malt that cancels the heat, in manual mode'],
    ['bag', 10042, 'PID that is slow to turn up the heat', { manual: false }],
    ['bag', 11032, 'a limit that is lifted as the heat is tested', { manual: false }],
    ['bag', 12065, 'cold water between two tests', { manual: false }],
    ['bag', 9, 'half power, which shows only at each stir'],
    ['bag', 36, 'a stir just as the heat is tested'],
    ['HERMS', 9013, 'a mash that is hotter than its tank, and warms it', { manual: false }],
    ['malt pipe, grain probe', 9039, 'a pour that comes round through the grain', { manual: false }],
    ['HERMS', 11044, 'an outlet that has cooled in a long rest of the pump', { manual: false }],
    ['HERMS', 11095, 'a pour that cooler wort follows through the bed', { manual: false }],
    ['malt pipe', 95, 'a cold sparge by the jug, in manual mode'],
    ['malt pipe, grain probe', 70, 'a pump that washes out the space under the pipe'],
  ]) {
    t.match(await busyDay(kind, seed, mode), { alarms: { length: 0 }, finished: true }, what);
  }
  for (const seed of [11043, 11047])
    t.match(await normalBrew(seed), { alarms: { length: 0 }, finished: true }, 'a top-up, under a coarse probe');
  t.match(await normalBrew(13004), { alarms: { length: 0 }, finished: true }, 'a pump rest in a mash that is too hot');
});

t.test("nor does stock PID's overshoot of mash-out over a thick base", async (t) => {
  for (const seed of [32, 127]) t.ok((await mash('stock PID', randomRig(seed), { seed })).overshoot > 4, `rig ${seed}`);
});

t.test('nor does a wort that sours at 35 °C for two days', async (t) => {
  for (const [kind, method] of [
    ['urn', 'model'],
    ['malt pipe', 'pid'],
  ]) {
    const schedule = { name: 'Sour', rests: [], sour: { temperature: 35, minutes: 2880 }, boil: { minutes: 5 } };
    const day = await Day.start(fillWarm(randomBrewery(kind, 1), 37), { schedule, settings: { control: { method } } });
    await day.kettle.ok('brew/start', { from: 'sour' });
    await day.brewUntil(({ kettle, timerRuns }) => kettle.stage === 'sour' && timerRuns);
    t.equal(day.run(47 * 3600), null, `${kind}, ${method}: ${day.alarms[0]?.text ?? 'no alarm'}`);
    t.ok(Math.abs(day.brewery.grain - 35) < 1);
  }
});

const shared = process.env.KETTLED_SHARED;
t.test('nor do brews on the reference rigs', { skip: !shared && 'KETTLED_SHARED is not set' }, async (t) => {
  const { Plant, RIGS: references } = await import(pathToFileURL(join(shared, 'kettle-bench/plant.mjs')));
  class Reference extends Plant {
    chiller = null;
    doughIn() {
      super.doughIn(this.room);
    }
    topUp(change) {
      this.liquid += change;
    }
    step(on) {
      if (this.chiller !== null) this.liquid += (10 - this.liquid) / this.chiller;
      super.step(on);
    }
  }
  for (const [index, [name, rig]] of Object.entries(references).entries()) {
    for (const method of ['model', 'pid']) {
      const vessel = new Reference({ ...rig, boilsAt: 100 });
      const { stage, alarms } = await normalBrew(index, { vessel, settings: { control: { method } } });
      t.same([stage, alarms], ['done', []], `${name}, ${method}`);
    }
  }
});

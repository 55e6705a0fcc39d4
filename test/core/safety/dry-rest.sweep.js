// A vessel that runs dry during a rest, under the whole controller, and what looks like one.
import t from 'tap';
import { randomBrewery } from '../../../bench/core/control/breweries.js';
import { Day, fillWarm } from './busy-brewer.js';
import { dryAtRest } from './faults.js';
import { breakRig } from './rig-faults.js';
import { randomRig, seeded } from './vessel.js';

t.setTimeout(300_000);

t.test('a well-mixed kettle that runs dry is found in its rest', async (t) => {
  for (const seed of [2, 11, 13, 15, 18, 19, 22, 24]) {
    for (const method of ['model', 'pid']) {
      const { alarm, seconds, stage } = await dryAtRest({ rig: randomRig(seeded(seed)), seed, method });
      t.match({ alarm, stage }, { alarm: { id: 'dry-fire' }, stage: 'rest' }, `${seed}, ${method}`);
      t.ok(seconds <= 1200, `after ${seconds} s`);
    }
  }
});

t.test('one that runs dry as the rest ends is found although it stops at the next target', async (t) => {
  for (const seed of [102, 114]) {
    const { alarm, stage } = await dryAtRest({ rig: randomRig(seeded(seed)), seed, after: 3540 });
    t.match({ alarm, stage }, { alarm: { id: 'dry-fire' }, stage: 'mash-out' }, `seed ${seed}`);
  }
});

t.test('so is a kettle of each kind', async (t) => {
  for (const kind of ['urn', 'cooker', 'bag', 'malt pipe']) {
    for (const method of ['model', 'pid']) {
      const { alarm, seconds } = await breakRig({ kind, fault: 'run dry', moment: 'rest', seed: 4, method });
      t.match(alarm, { id: 'dry-fire' }, `${kind}, ${method}: after ${seconds} s`);
    }
  }
});

t.test('the small space under a malt pipe is no dry metal, whatever is poured on the grain', async (t) => {
  let looked = 0;
  for (const litresBelow of [2, 3]) {
    for (const method of ['model', 'pid']) {
      for (const [share, jugs] of [
        [0.5, 0],
        [0.8, 0],
        [0.8, 10],
      ]) {
        const brewery = fillWarm(randomBrewery('malt pipe', 1, { litresBelow, watts: 3000 }), 66);
        const day = await Day.start(brewery, { settings: { control: { method } } });
        await day.kettle.ok('manual/start', { target: 66, heat: true, pump: true });
        brewery.addMalt();
        day.run(1300);
        day.pourHot(2, 20);
        day.run(60);
        day.pour(brewery.mash, share, 15, 900, jugs);
        day.run(1200);
        t.same(day.alarms, [], `${litresBelow} L, ${method}, ${share} as much again in ${jugs} jugs`);
        looked += day.heldSeconds;
      }
    }
  }
  t.ok(looked > 0, 'some were looked at');
});

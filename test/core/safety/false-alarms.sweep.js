import t from 'tap';
import { KINDS, randomBrewery } from '../../../bench/core/control/breweries.js';
import { normalBrew } from './brewery.js';
import { Day, busyDay, fillWarm } from './busy-brewer.js';

t.setTimeout(1_200_000);
const SEEDS = Array.from({ length: 8 }, (_, index) => 5001 + index);

t.test('no day on a sound rig raises an alarm', async (t) => {
  for (const seed of SEEDS) {
    for (const kind of KINDS)
      t.match(await busyDay(kind, seed), { alarms: { length: 0 }, finished: true }, `${kind} ${seed}`);
    t.match(await normalBrew(seed), { alarms: { length: 0 }, finished: true }, `well mixed ${seed}`);
  }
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

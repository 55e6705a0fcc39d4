// Breaks a brewery of each kind in the middle of a mash, under the whole controller, and times what follows.
import { randomBrewery } from '../../../bench/core/control/breweries.js';
import { Day } from './busy-brewer.js';

const SCHEDULE = {
  name: 'Two rests',
  strike: 55.5,
  rests: [
    { temperature: 52, minutes: 15 },
    { temperature: 66, minutes: 60 },
  ],
  mashOut: { temperature: 76, minutes: 10 },
  boil: { minutes: 5 },
};
/** Where the water starts, which saves the wait for it. */
const WARM_START = 46;

const ownProbe = ({ rig }) => ({ rims: 'outlet', herms: 'sparge' })[rig] ?? 'kettle';

/** Each breaks something, and is named for the tables. */
export const FAULTS = {
  'heater’s probe frozen': (day) => day.freeze(ownProbe(day.brewery)),
  'heater’s probe out': (day) => day.uncover(ownProbe(day.brewery)),
  'element dead': (day) => (day.forced[day.brewery.heater] = 0),
  'relay welded': (day) => (day.forced[day.brewery.heater] = 1),
  'grain probe frozen': (day) => day.freeze('mash'),
  'grain probe out': (day) => day.uncover('mash'),
  'coil’s probe frozen': (day) => day.freeze('outlet'),
  'coil’s probe out': (day) => day.uncover('outlet'),
  'flow stopped': (day) => (day.brewery.flowShare = 0),
  'run dry'({ brewery }) {
    brewery.flowShare = 0;
    brewery.heated.capacity = brewery.design.watts / (brewery.rig === 'rims' ? 4 : 0.7);
    if (brewery.holds === 'water' && !brewery.boiler)
      for (const body of brewery.mash) body.capacity = brewery.heated.capacity / 100;
  },
};

/** Each brings the brew to a moment at which to break it. */
const MOMENTS = {
  start: (day) => day.brewUntil(({ kettle }) => kettle.stage === 'prime' || kettle.stage === 'strike'),
  async strike(day) {
    await day.brewUntil(({ kettle }) => kettle.stage === 'strike');
    day.run(70);
  },
  async rest(day) {
    await day.brewUntil(({ timerRuns, kettle }) => timerRuns && kettle.engine.controller.brew.runner.target === 66);
    day.run(900);
  },
  async ramp(day) {
    await day.brewUntil(({ kettle }) => kettle.stage === 'rest' && kettle.engine.controller.brew.runner.target === 66);
    day.run(120);
  },
};

/**
 * Returns the alarm, and the seconds from the fault until the heat was last on and until the alarm; null if none came.
 * `power` is the duty in the seconds before the fault, and `hottest` the grain's highest temperature afterwards.
 */
export async function breakRig({
  kind,
  fault,
  moment,
  seed = 1,
  method = 'model',
  maxPower = 100,
  design,
  patience = 1800,
}) {
  const brewery = randomBrewery(kind, seed, design);
  for (const body of brewery.bodies) body.temperature = WARM_START;
  for (const [name, probe] of Object.entries(brewery.thermometers)) {
    if (name !== 'kettle' || !brewery.boiler) probe.sensed = WARM_START;
  }
  brewery.onTheWay?.fill(WARM_START);
  const day = await Day.start(brewery, { schedule: SCHEDULE, settings: { control: { method }, mash: { maxPower } } });
  await day.kettle.ok('brew/start');
  await MOMENTS[moment](day);
  let power = 0;
  if (moment !== 'start') day.run(10, () => void (power += day.on[brewery.heater] / 10));
  if (day.alarms.length > 0) throw new Error(`${day.alarms[0].text} This came before the fault.`);

  FAULTS[fault](day);
  const brokenAt = brewery.seconds;
  let [heatOff, hottest] = [0, 0];
  const seconds = day.run(patience, () => {
    if (day.on[brewery.heater] > 0) heatOff = brewery.seconds - brokenAt;
    hottest = Math.max(hottest, brewery.grain);
  });
  return { alarm: day.alarms[0], heatOff, seconds, power, hottest, day };
}

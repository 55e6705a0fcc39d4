// Breaks a brewery of each kind in the middle of a mash, under the whole controller, and times what follows.
import { randomBrewery } from '../../../bench/core/control/breweries.js';
import { Day, fillWarm } from './busy-brewer.js';

const SCHEDULE = {
  name: 'Two rests',
  strike: 55.5,
  rests: [
    { temperature: 52, minutes: 8 },
    { temperature: 66, minutes: 60 },
  ],
  mashOut: { temperature: 76, minutes: 10 },
  boil: { minutes: 5 },
};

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
  /** What is left to heat is the metal, and no more comes. */
  'run dry'({ brewery }) {
    const metal = brewery.design.watts / (brewery.rig === 'rims' ? 4 : 0.7);
    const bodies = brewery.boiler ? [brewery.heated] : brewery.bodies;
    for (const body of bodies) body.capacity = body === brewery.heated ? metal : metal / 20;
    brewery.flowShare = 0;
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
    day.run(600);
  },
  async ramp(day) {
    await day.brewUntil(({ kettle }) => kettle.stage === 'rest' && kettle.engine.controller.brew.runner.target === 66);
    day.run(120);
  },
};

/**
 * Returns the alarm, and the seconds from the fault until the heat was first cut, until it was last on and until the alarm.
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
  const brewery = fillWarm(randomBrewery(kind, seed, design), 42);
  const day = await Day.start(brewery, { schedule: SCHEDULE, settings: { control: { method }, mash: { maxPower } } });
  await day.kettle.ok('brew/start');
  await MOMENTS[moment](day);
  let power = 0;
  if (moment !== 'start') day.run(10, () => void (power += day.on[brewery.heater] / 10));
  if (day.alarms.length > 0) throw new Error(`${day.alarms[0].text} This came before the fault.`);

  FAULTS[fault](day);
  const brokenAt = brewery.seconds;
  let [cut, heatOff, hottest] = [null, 0, 0];
  const seconds = day.run(patience, () => {
    if (day.on[brewery.heater] > 0) heatOff = brewery.seconds - brokenAt;
    if (day.kettle.engine.controller.safety.doubt !== null || day.alarms.length > 0) cut ??= brewery.seconds - brokenAt;
    hottest = Math.max(hottest, brewery.grain);
  });
  return { alarm: day.alarms[0], cut, heatOff, seconds, power, hottest, day };
}

// Breaks a vessel under the whole controller, and times the alarm.
import { PALE_ALE } from '../../helpers/kettle.js';
import { startBrewery } from './brewery.js';
import { Vessel } from './vessel.js';

/** For each of a vessel's faults: its alarm, and the seconds within which that must come. */
export const LIMITS = {
  silent: ['probe-lost', 7],
  frozen: ['no-rise', 360],
  air: ['no-rise', 360],
  dead: ['no-rise', 360],
  dry: ['dry-fire', 30],
  welded: ['stuck-relay', 360],
};

const resting = (kettle) => kettle.stage === 'rest' && kettle.engine.controller.brew.runner.timerRuns;

async function brewTo(brewery, arrived, seconds) {
  await brewery.kettle.ok('brew/start');
  await brewery.runUntil(arrived);
  brewery.run(seconds);
}

async function startThen(brewery, command, payload) {
  await brewery.kettle.ok(command, payload);
  brewery.run(120);
}

/** Each brings the controller to a moment at which to break it. */
export const MOMENTS = {
  idle: async (brewery) => brewery.run(60),
  strike: (brewery) => brewTo(brewery, ({ stage }) => stage === 'strike', 120),
  rest: (brewery) => brewTo(brewery, resting, 900),
  manual: (brewery) => startThen(brewery, 'manual/start', { target: 85, heat: true }),
  autotune: (brewery) => startThen(brewery, 'autotune/start', { target: 84 }),
  sparge: (brewery) => startThen(brewery, 'manual/start', { target: 20, sparge: true }),
  async gaps(brewery) {
    await brewTo(brewery, resting, 0);
    brewery.spargeVessel.topUp(30 - brewery.spargeVessel.liquid);
    brewery.run(300);
  },
};

/**
 * Returns the alarms, the seconds until the heat was first `cut`, until it was `off` for good and until the first alarm,
 * and the heat in the minute after that. The seconds count from the fault, but for a dry element from when the reading
 * first rose at 10 °C a minute.
 */
export async function timeFault({ rig, fault, moment, method = 'model', seed = 1, patience = 1800 }) {
  const inSparge = moment === 'sparge' || moment === 'gaps';
  const broken = new Vessel(rig, { start: 40, seed });
  const sound = new Vessel({ rate: 3, lossShare: 0.3, elementLag: 30, probeLag: 15 }, { start: 55 });
  const brewery = await startBrewery({
    vessel: inSparge ? sound : broken,
    spargeVessel: inSparge ? broken : undefined,
    schedule: { ...PALE_ALE, strike: 66 },
    settings: { control: { method }, sparge: { enabled: inSparge, controlled: true } },
  });
  brewery.run(1);
  await MOMENTS[moment](brewery);
  if (brewery.alarms.length > 0) throw new Error(`${brewery.alarms} came before the fault.`);
  broken.fault = fault;
  if (fault === 'dry') {
    let before = broken.probe;
    brewery.run(patience, () => -before + (before = broken.probe) > 10 / 60);
  }
  const { safety } = brewery.kettle.engine.controller;
  const cut = brewery.run(patience, () => safety.doubt !== null || brewery.alarms.length > 0);
  let [seconds, off] = [cut, cut];
  while (seconds !== null && brewery.alarms.length === 0) {
    if (safety.doubt === null) off = seconds + 1;
    brewery.run(1);
    seconds = seconds < patience ? seconds + 1 : null;
  }
  const { alarms } = brewery.kettle.state;
  let heatAfter = 0;
  brewery.run(60, () => void (heatAfter += brewery.on[inSparge ? 'sparge' : 'primary']));
  return { alarms, cut, off: seconds && off, seconds, heatAfter, brewery };
}

/**
 * The kettle runs dry `after` seconds of an hour's rest. Returns the first alarm and the stage in which it came, and the
 * seconds from the fault until the heat was first `cut` and until that alarm.
 */
export async function dryAtRest({ rig, method = 'model', seed = 1, after = 900 }) {
  const vessel = new Vessel(rig, { start: 55, seed });
  const brewery = await startBrewery({
    vessel,
    schedule: { ...PALE_ALE, strike: 66 },
    settings: { control: { method } },
  });
  const { kettle } = brewery;
  brewery.run(1);
  await brewTo(brewery, resting, after);
  if (brewery.alarms.length > 0) throw new Error(`${brewery.alarms} came before the fault.`);
  vessel.fault = 'dry';
  const { safety } = kettle.engine.controller;
  let [seconds, cut] = [0, null];
  while (brewery.alarms.length === 0 && seconds < 7200) {
    brewery.run(1);
    seconds += 1;
    if (safety.doubt !== null || brewery.alarms.length > 0) cut ??= seconds;
    if (kettle.prompt) await kettle.ok('brew/confirm', { prompt: kettle.prompt });
  }
  const [alarm] = safety.alarms;
  return { alarm, stage: kettle.stage, cut, seconds: alarm ? seconds : null };
}

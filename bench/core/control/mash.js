// One step mash on a plant, scored on the true temperature of the liquid.
import { relay, startKettle } from '../../../test/helpers/kettle.js';
import { PEERS } from './peers.js';
import { Plant } from './plant.js';

const STRIKE = 55;
const RESTS = [
  { temperature: 55, minutes: 15 },
  { temperature: 63, minutes: 35 },
  { temperature: 72, minutes: 20 },
  { temperature: 78, minutes: 10 },
];
const SCHEDULE = {
  name: 'Step mash',
  strike: STRIKE,
  rests: RESTS.slice(0, -1),
  mashOut: RESTS.at(-1),
  boil: { minutes: 0, additions: [] },
};
/** The liquid has arrived this close under the target. */
const BAND = 0.3;
/** Malt or cold water takes a while to pull the liquid out of the band, and that is no rest. */
const DIP_SECONDS = 60;
const TOP_UP = { target: 63, afterSeconds: 600 };
const LONGEST_SECONDS = 24 * 3600;

/** Overshoot and RMS error while resting in °C, and the minutes spent outside the rests. */
class Score {
  #overshoot = 0;
  #squares = 0;
  #rampSeconds = 0;
  #totalRestSeconds = 0;
  #target = null;
  #dipSeconds = 0;
  #arrived = false;
  /** At this target. */
  restSeconds = 0;

  disturb() {
    [this.#arrived, this.#dipSeconds] = [false, DIP_SECONDS];
  }

  add(liquid, target) {
    if (target !== this.#target) [this.#target, this.#arrived, this.restSeconds] = [target, false, 0];
    this.#overshoot = Math.max(this.#overshoot, liquid - target);
    this.#arrived ||= this.#dipSeconds-- <= 0 && liquid >= target - BAND;
    if (this.#arrived) {
      this.#squares += (liquid - target) ** 2;
      this.restSeconds++;
      this.#totalRestSeconds++;
    } else {
      this.#rampSeconds++;
    }
  }

  get figures() {
    const rms = Math.sqrt(this.#squares / this.#totalRestSeconds);
    return { overshoot: this.#overshoot, rms, rampMinutes: this.#rampSeconds / 60 };
  }
}

function startController(rig, { minSwitch = 0, pumpRests }, control) {
  return startKettle({
    schedule: SCHEDULE,
    fittings: { primary: relay(rig.watts, minSwitch * 1000), pump: relay() },
    settings: { control, pump: { ...pumpRests, prime: { cycles: 0 } } },
  });
}

/** kettled's own controller brews the schedule: its timers, safety checks and switching all take part. */
async function* byKettled(plant, conditions, control) {
  const kettle = await startController(plant.rig, conditions, control);
  const { controller } = kettle.engine;
  await kettle.ok('brew/start');
  let target = STRIKE;
  while (kettle.stage !== 'malt-out') {
    const { prompt } = kettle;
    if (prompt) await kettle.ok('brew/confirm', { prompt });
    const { primary } = kettle.step(1, { kettle: plant.reading });
    const [alarm] = controller.safety.alarms;
    if (alarm) throw new Error(`${alarm.id} after ${plant.seconds} s`);
    target = controller.plan.demands.kettle.target ?? target;
    yield { target, on: primary, malt: prompt === 'add-malt', mixing: !controller.pumpResting, kettle };
  }
}

/** Another law brews the same schedule, with timers that likewise wait for the reading. */
function* byPeer(plant, { pumpRests }, law) {
  const second = (target, mixing = true, malt = false) => ({
    target,
    mixing,
    malt,
    on: mixing ? law(plant, target) : 0,
  });
  while (plant.reading < STRIKE - BAND) yield second(STRIKE);
  for (let waited = 0; waited < DIP_SECONDS; waited++) yield second(STRIKE, true, waited === 0);
  for (const { temperature, minutes } of RESTS) {
    while (plant.reading < temperature - BAND) yield second(temperature);
    for (let rested = 0; rested < minutes * 60; rested++) {
      yield second(temperature, !pumpRests || (rested / 60) % (pumpRests.cycle + pumpRests.rest) < pumpRests.cycle);
    }
  }
}

/** Runs autotune at 65 °C as a brewer would, from manual mode. Null when it stores no gains. */
export async function autotune(rig, conditions = {}, plant = new Plant(rig, { ...conditions, start: 65 })) {
  const kettle = await startController(rig, conditions, { method: 'pid' });
  const second = () => plant.advance(kettle.step(1, { kettle: plant.reading }).primary);
  second();
  await kettle.ok('manual/start', { target: 65, heat: true, pump: true });
  await kettle.ok('autotune/start');
  while (kettle.stage === 'autotune') second();
  const stored = kettle.events.some(({ type, result }) => type === 'autotune' && result === 'stored');
  return stored ? kettle.engine.controller.settings.control.pid.primary : null;
}

const OURS = {
  model: () => ({ method: 'model' }),
  'stock PID': () => ({ method: 'pid' }),
  async 'autotuned PID'(rig, conditions) {
    const primary = await autotune(rig, conditions);
    return { method: 'pid', ...(primary && { pid: { primary } }) };
  },
};

export const LAWS = [...Object.keys(OURS), ...Object.keys(PEERS)];

/** `watch(plant, second)` is called after each second. Throws when a brew raises an alarm or never ends. */
export async function mash(law, rig, conditions = {}, watch = () => {}) {
  const plant = new Plant(rig, conditions);
  const seconds = OURS[law]
    ? byKettled(plant, conditions, await OURS[law](rig, conditions))
    : byPeer(plant, conditions, PEERS[law]());
  const score = new Score();
  let topUp = conditions.topUp;
  for await (const second of seconds) {
    if (plant.seconds > LONGEST_SECONDS) throw new Error(`stuck below ${second.target} °C`);
    if (second.malt) {
      plant.addMalt();
      score.disturb();
    } else if (topUp && second.target === TOP_UP.target && score.restSeconds === TOP_UP.afterSeconds) {
      plant.addWater(topUp * rig.litres);
      score.disturb();
      topUp = 0;
    }
    plant.advance(second.on, second.mixing);
    score.add(plant.liquid, second.target);
    watch(plant, second);
  }
  return score.figures;
}

export const TARGETS = { overshoot: 0.15, rms: 0.07, ramp: 1.05 };

/** The model finished, but there is nothing to compare it with. */
export class NoRival extends Error {}

/** The model's figures under some conditions, what it is held to there, and the names of the limits that it misses. */
export async function judge(rig, conditions) {
  const model = await mash('model', rig, conditions);
  if (conditions.against === 'pid') {
    const rival = await mash('stock PID', rig, conditions).catch((error) => {
      throw new NoRival(`stock PID was stopped by ${error.message}`);
    });
    const figures = { ...model, ramp: model.rampMinutes / rival.rampMinutes };
    return { figures, rival, missed: ['overshoot', 'rms'].filter((name) => model[name] > rival[name]) };
  }
  const rival = await mash('reference', rig, conditions);
  const figures = { ...model, ramp: model.rampMinutes / rival.rampMinutes };
  const slack = conditions.against === 'twice' ? 2 : 1;
  const limits = {
    overshoot: slack * TARGETS.overshoot,
    rms: slack * TARGETS.rms,
    ramp: 1 + slack * (TARGETS.ramp - 1),
  };
  return { figures, rival, missed: Object.keys(limits).filter((name) => !(figures[name] <= limits[name])) };
}

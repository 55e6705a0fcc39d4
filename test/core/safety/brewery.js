// The whole controller, heating vessels that it knows nothing about, and a brewer who does ordinary things to them.
import { relay, startKettle } from '../../helpers/kettle.js';
import { Vessel, randomRig, seeded } from './vessel.js';

export async function startBrewery({ vessel, spargeVessel, ...options }) {
  const kettle = await startKettle(options);
  const brewery = {
    kettle,
    vessel,
    spargeVessel,
    heldSeconds: 0,
    on: { primary: 0, sparge: 0, pump: 0 },
    get alarms() {
      return kettle.engine.controller.safety.alarms.map(({ id }) => id);
    },
    /** Returns the seconds that went by before `done` or, with none, an alarm; null if neither came. */
    run(seconds, done = () => brewery.alarms.length > 0) {
      for (let second = 1; second <= seconds; second += 1) {
        brewery.on = kettle.step(1, { kettle: vessel.read(), sparge: spargeVessel ? spargeVessel.read() : 18 });
        vessel.step(brewery.on.primary, !kettle.engine.controller.pumpResting);
        spargeVessel?.step(brewery.on.sparge);
        if (kettle.engine.controller.safety.doubt !== null) brewery.heldSeconds += 1;
        if (done()) return second;
      }
      return null;
    },
    /** Gives each prompt its first choice until the test passes. */
    async runUntil(arrived) {
      while (brewery.run(6 * 3600, () => arrived(kettle) || kettle.prompt || brewery.alarms.length > 0)) {
        if (arrived(kettle)) return;
        if (brewery.alarms.length > 0) break;
        await kettle.ok('brew/confirm', { prompt: kettle.prompt });
      }
      throw new Error(`Stuck at "${kettle.state.summary}": ${brewery.alarms}`);
    },
  };
  return brewery;
}

function randomSchedule({ between, chance }, boilsAt) {
  const first = chance(0.3) ? between(40, 55) : between(62, 69);
  const rests = [{ temperature: first, minutes: between(15, 60) }];
  if (first < 60) rests.push({ temperature: between(62, 68), minutes: between(20, 45) });
  if (chance(0.3)) rests.push({ temperature: 72, minutes: 15 });
  const start = between(75, boilsAt - 4);
  const stand = { start, keep: start - between(0, 4), additions: [{ name: 'Citra', minutes: between(10, 30) }] };
  return {
    name: 'Seeded',
    strike: first + between(0, 10),
    rests,
    mashOut: chance(0.8) ? { temperature: 77, minutes: 10 } : null,
    boil: { minutes: between(30, 75), additions: [{ name: 'Magnum', minutes: 20 }] },
    hopStands: chance(0.5) ? [stand] : [],
  };
}

function randomSettings({ between, chance, pick }) {
  return {
    control: { method: pick(['model', 'pid']) },
    boil: { power: Math.round(between(70, 100)) },
    pump: chance(0.4) ? { cycle: pick([5, 10, 15]), rest: pick([1, 2, 3]) } : {},
    mash: { heatDuringDoughIn: chance(0.3), heatDuringMaltOut: chance(0.3) },
    sparge: { enabled: chance(0.4), controlled: true },
    power: { budgetWatts: chance(0.3) ? 9000 : null },
    cool: { temperature: 24 },
  };
}

const LONGEST_BREW_SECONDS = 24 * 3600;
const MEDDLES_IN = ['strike', 'rest', 'mash-out', 'to-boil', 'boil'];

/** Tops up, hot or cold, or pauses. */
async function meddle(brewery, { between, chance }) {
  const { kettle, vessel } = brewery;
  if (chance(0.5)) return vessel.topUp(-between(0.01, 0.12) * (vessel.liquid - 12), Math.round(between(3, 60)));
  if (chance(0.4)) return vessel.topUp(between(0.01, 0.1) * (98 - vessel.liquid), Math.round(between(3, 15)));
  await kettle.ok('brew/pause');
  brewery.run(between(10, 900));
  await kettle.ok('brew/resume');
}

/**
 * One brew with nothing wrong, all of it drawn from the seed. `changes` may give `vessel` and `settings`.
 * It ends when the brew is done, or at the first alarm.
 */
export async function normalBrew(seed, changes = {}) {
  const random = seeded(seed);
  const { between, chance } = random;
  const vessel = changes.vessel ?? new Vessel(randomRig(random), { start: between(5, 45), seed });
  const settings = { ...randomSettings(random), ...changes.settings };
  const heater = relay(3000, chance(0.15) ? 10_000 : 0);
  const brewery = await startBrewery({
    vessel,
    spargeVessel: new Vessel({ ...randomRig(random), boilsAt: 100 }, { seed: seed + 1 }),
    settings,
    schedule: randomSchedule(random, vessel.rig.boilsAt),
    fittings: { primary: heater, sparge: heater, pump: relay(), contactor: relay() },
  });
  const { kettle } = brewery;
  brewery.run(600);
  await kettle.ok('brew/start');

  while (kettle.stage !== 'done' && brewery.alarms.length === 0 && kettle.seconds < LONGEST_BREW_SECONDS) {
    const { stage, prompt } = kettle;
    const chilling = (stage === 'chill' || stage === 'cool') && prompt === null;
    vessel.chiller = chilling ? (vessel.chiller ?? between(120, 600)) : null;
    if (prompt !== null) {
      brewery.run(between(1, 300));
      if (prompt === 'add-malt') {
        vessel.doughIn(Math.min(between(3, 15), 0.3 * (vessel.liquid - 18)));
        brewery.run(chance(0.5) ? 0 : between(1, 180));
      }
      if (kettle.prompt === prompt) await kettle.ok('brew/confirm', { prompt });
    } else {
      const { safety } = kettle.engine.controller;
      if (safety.unattended) await kettle.ok('buzzer/silence');
      const moved = () => kettle.stage !== stage || kettle.prompt || safety.unattended || brewery.alarms.length > 0;
      if (brewery.run(between(30, 3600), moved) === null && MEDDLES_IN.includes(stage)) await meddle(brewery, random);
    }
  }
  brewery.run(900);
  const { stage, alarms } = kettle.state;
  const at = kettle.events.find(({ type }) => type === 'alarm')?.at;
  const [finished, hours] = [stage === 'done', kettle.seconds / 3600];
  return {
    seed,
    stage,
    finished,
    alarms,
    at,
    hours,
    heldSeconds: brewery.heldSeconds,
    method: settings.control.method,
    rig: vessel.rig,
  };
}

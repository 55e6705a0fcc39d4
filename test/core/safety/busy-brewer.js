// Sound breweries of every kind under the whole controller, and a brewer who pours, sparges and drains, asked or not.
import { STIR_IN_SECONDS, randomBrewery } from '../../../bench/core/control/breweries.js';
import { ROOM, absorb, warm } from '../../../bench/core/control/network.js';
import { startKettle } from '../../helpers/kettle.js';
import { seeded } from './vessel.js';

/** Filled from the hot tap, which saves the wait for it. */
export function fillWarm(brewery, temperature = 46) {
  for (const body of brewery.bodies) body.temperature = temperature;
  for (const [name, probe] of Object.entries(brewery.thermometers)) {
    if (name !== 'kettle' || !brewery.boiler) probe.sensed = temperature;
  }
  brewery.onTheWay?.fill(temperature);
  return brewery;
}

/** A brewery and its controller, run a second at a time. */
export class Day {
  on = {};
  /** By probe: what it reads instead, given the true reading. */
  misreads = {};
  /** What the heaters really do instead. */
  forced = {};
  /** Seconds for which a second look held the heat back. */
  heldSeconds = 0;
  #chores = new Set();

  static async start(brewery, options) {
    const day = Object.assign(new Day(), { brewery, kettle: await startKettle({ rig: brewery.rig, ...options }) });
    day.run(5);
    return day;
  }

  get alarms() {
    return this.kettle.engine.controller.safety.alarms;
  }

  get timerRuns() {
    return this.kettle.engine.controller.brew?.runner.timerRuns === true;
  }

  /** Returns the seconds until `done` or an alarm; null if neither came. */
  run(seconds, done = () => false) {
    const { brewery, kettle } = this;
    for (let second = 1; second <= seconds; second += 1) {
      const readings = brewery.readings();
      for (const probe in this.misreads) readings[probe] = this.misreads[probe](readings[probe]);
      this.on = kettle.step(1, readings);
      brewery.advance({ ...this.on, ...this.forced });
      for (const chore of this.#chores) chore();
      if (kettle.engine.controller.safety.doubt !== null) this.heldSeconds += 1;
      if (done() || this.alarms.length > 0) return second;
    }
    return null;
  }

  /** Does something each second for a while, as the day goes on. */
  meanwhile(seconds, act) {
    const end = this.brewery.seconds + seconds;
    const chore = () => (this.brewery.seconds > end ? this.#chores.delete(chore) : act());
    this.#chores.add(chore);
  }

  /** The mash gains `degrees` from a decoction that comes back, or from boiling water. */
  pourHot(degrees, seconds, { water = false } = {}) {
    const { brewery } = this;
    const bodies = brewery.boiler ? brewery.mash : brewery.bodies;
    const share = degrees / (100 - brewery.grain - degrees);
    if (water) return this.pour(bodies, share, 100, seconds);
    this.meanwhile(seconds, () => bodies.forEach((body) => warm(body, (body.capacity * degrees) / seconds)));
  }

  /** Water, as a share of what is there, in an even stream or in a number of jugs. */
  pour(bodies, share, temperature, seconds, jugs = 0) {
    const every = jugs === 0 ? 1 : Math.floor(seconds / jugs);
    const lasts = Math.min(every, 8);
    const each = bodies.map(({ capacity }) => (capacity * share * every) / seconds / lasts);
    const start = this.brewery.seconds + 1;
    this.meanwhile(seconds, () => {
      if ((this.brewery.seconds - start) % every < lasts)
        bodies.forEach((body, i) => absorb(body, each[i], temperature));
    });
  }

  /** From now on the probe is in the air. */
  uncover(probe, lag = 90) {
    let sensed = null;
    this.misreads[probe] = (reading) => {
      sensed = (sensed ?? reading) + (ROOM - (sensed ?? reading)) / lag;
      return Math.round(16 * sensed) / 16;
    };
  }

  freeze(probe) {
    let frozen = null;
    this.misreads[probe] = (reading) => (frozen ??= reading);
  }

  /** Answers the prompts, with the malt stirred in, until the test passes. Throws at an alarm. */
  async brewUntil(arrived) {
    const { kettle, brewery } = this;
    while (this.run(6 * 3600, () => arrived(this) || kettle.prompt !== null) && this.alarms.length === 0) {
      if (arrived(this)) return;
      if (kettle.prompt === 'remove-malt') brewery.liftMalt();
      if (kettle.prompt === 'add-malt') brewery.addMalt();
      if (kettle.prompt.endsWith('-malt')) this.run(STIR_IN_SECONDS);
      await kettle.ok('brew/confirm', { prompt: kettle.prompt });
    }
    throw new Error(`Stuck at "${kettle.state.summary}": ${this.alarms.map(({ text }) => text)}`);
  }
}

const wortOf = (brewery) => (brewery.boiler ? [brewery.boiler] : brewery.bodies);

function randomDesign(kind, { between, chance, pick }) {
  const design = {};
  if (kind !== 'urn' && kind !== 'cooker' && kind !== 'bag' && chance(0.5)) {
    Object.assign(design, { layers: pick([3, 4, 6, 8]), channelled: between(0, 0.25), litres: between(16, 32) });
  }
  if (kind === 'RIMS' && chance(0.5))
    Object.assign(design, { tubeLitres: between(0.3, 1), elementLag: between(5, 20) });
  if (kind === 'HERMS' && chance(0.5)) design.coil = between(0.55, 0.95);
  return design;
}

/** Wort comes to the boil kettle from the tun over any time from a minute and a half to half an hour. */
function runOff(day, seconds) {
  const { boiler, thermometers } = day.brewery;
  const [from, to] = [boiler.temperature, day.brewery.grain - 5];
  let done = 0;
  day.meanwhile(seconds, () => (boiler.temperature = from + ((to - from) * ++done) / seconds));
  if (thermometers.sparge) day.uncover('sparge', 300);
}

/** What the brewer may do of an evening, each to be called at its moment. They say what they did in `did`. */
function habits(day, random, did) {
  const { between, chance, pick } = random;
  const { brewery, kettle } = day;
  let sparged = 0;
  const whole = (low, high) => Math.round(between(low, high));
  const note = (what, ...figures) => did.push(`${what} ${figures.map((n) => +n.toFixed(2))} at ${brewery.seconds} s`);
  return {
    async inMash() {
      const deed = pick(['hot', 'hot', 'cold', 'pause', 'pump', 'limit', 'nothing']);
      if (deed === 'hot' && brewery.grain < Math.min(66, kettle.state.target + 3)) {
        const seconds = whole(20, 60);
        note('hot pour', seconds);
        day.pourHot(11, seconds, { water: chance(0.5) });
      } else if (deed === 'cold') {
        note('cold water');
        day.pour(brewery.mash, between(0.02, 0.1), 15, whole(5, 60));
      } else if (deed === 'pause' || deed === 'pump') {
        note(deed);
        const inBrew = deed === 'pause' && kettle.stage !== 'manual';
        await kettle.send(...(inBrew ? ['brew/pause'] : ['pump/set', { on: false }]));
        day.run(whole(20, 600));
        await kettle.send(...(inBrew ? ['brew/resume'] : ['pump/set', { on: true }]));
      }
      day.run(300);
    },
    /** They look in only now and then, so the warning may have stood for 40 minutes. */
    async heedWarnings() {
      if (!kettle.state.warnings.some(({ id }) => id === 'power-limit')) return;
      note('limit lifted');
      await kettle.ok('settings/set', { mash: { maxPower: 100 } });
    },
    /** The heat is off. */
    sparge() {
      const seconds = whole(300, 1500);
      brewery.liftMalt();
      if (brewery.boiler) {
        const lasts = chance(0.3) ? 90 : seconds;
        note('run-off', lasts);
        runOff(day, lasts);
      } else if (chance(0.7)) {
        const [share, jugs] = [between(0.3, 0.8), pick([0, 0, 6, 12])];
        sparged = share;
        note('hot sparge', share, seconds, jugs);
        day.pour(brewery.bodies, share, between(76, 80), seconds, jugs);
      }
      day.run(seconds);
    },
    coldSparge() {
      if (chance(0.3)) return;
      day.run(whole(0, 240));
      const [share, seconds, jugs] = [
        Math.min(between(0.2, 0.6), 0.9 - sparged),
        whole(240, 1200),
        pick([0, 0, 5, 10]),
      ];
      note('cold sparge', share, seconds, jugs);
      day.pour(wortOf(brewery), share, 15, seconds, jugs);
    },
  };
}

async function brew(day, random, does) {
  const { between, chance } = random;
  const { kettle, brewery } = day;
  const rests = [52, 63, 72].filter((temperature) => temperature === 63 || chance(0.6));
  await kettle.ok('schedule/set', {
    name: 'Seeded',
    strike: rests[0] + between(3, 6),
    rests: rests.map((temperature) => ({ temperature, minutes: Math.round(between(12, 30)) })),
    mashOut: chance(0.5) ? { temperature: 78, minutes: 10 } : null,
    boil: { minutes: 5 },
  });
  await kettle.ok('brew/start');
  while (!['boil', 'cool'].includes(kettle.stage) && day.alarms.length === 0 && kettle.seconds < 10 * 3600) {
    const { stage, prompt } = kettle;
    if (prompt === null) {
      const { safety } = kettle.engine.controller;
      const moved = day.run(between(200, 2400), () => kettle.stage !== stage || kettle.prompt || safety.unattended);
      if (safety.unattended) await kettle.ok('buzzer/silence');
      if (moved === null && (stage === 'rest' || stage === 'mash-out')) await does.inMash();
      await does.heedWarnings();
      if (stage === 'to-boil' && wortOf(brewery)[0].temperature > 85) return true;
      continue;
    }
    if (prompt === 'add-malt') brewery.addMalt();
    if (prompt === 'remove-malt') does.sparge();
    day.run(prompt === 'add-malt' ? STIR_IN_SECONDS : between(1, 60));
    await kettle.send('brew/confirm', { prompt });
    if (prompt === 'remove-malt') does.coldSparge();
  }
  return kettle.seconds < 10 * 3600;
}

/** The same by hand, where nothing tells the controller what the brewer is about. */
async function byHand(day, { between }, does, limit) {
  const { kettle, brewery } = day;
  const heatTo = async (temperature, seconds) => {
    await kettle.ok('target/set', { temperature });
    day.run(seconds, () => brewery.grain > temperature - 1);
  };
  await kettle.ok('manual/start', { target: 56, heat: true, pump: true });
  await heatTo(56, 7200);
  brewery.addMalt();
  day.run(STIR_IN_SECONDS);
  if (limit < 100) await kettle.send('power/set', { percent: limit });
  for (const temperature of [52, 64]) {
    await heatTo(temperature, between(300, 2400));
    await does.inMash();
    day.run(between(300, 1200));
  }
  await kettle.send('power/set', { percent: null });
  await kettle.ok(...(brewery.boiler ? ['stop'] : ['heater/set', { on: false }]));
  does.sparge();
  if (brewery.boiler) return true;
  await kettle.ok('heater/set', { on: true });
  does.coldSparge();
  await heatTo(85, 1800);
  return true;
}

/** One day with nothing wrong, drawn from the seed but for what `mode` gives. It ends near the boil, or at the first alarm. */
export async function busyDay(kind, seed, mode = {}) {
  const random = seeded(seed);
  const { chance, pick } = random;
  const brewery = randomBrewery(kind, seed, randomDesign(kind, random));
  const { method, manual } = { method: seed % 2 ? 'model' : 'pid', manual: chance(0.25), ...mode };
  const limit = chance(0.3) ? pick([40, 50, 60, 75]) : 100;
  const pump = chance(0.3) ? { cycle: pick([5, 10]), rest: pick([1, 2]) } : {};
  const settings = { control: { method }, mash: { maxPower: limit, heatDuringDoughIn: chance(0.3) }, pump };
  if (seed % 5 !== 0) fillWarm(brewery, 36 + (seed % 11));
  const day = await Day.start(brewery, { settings });
  const did = [];
  const finished = await (manual ? byHand : brew)(day, random, habits(day, random, did), limit);
  const { alarms, heldSeconds, kettle } = day;
  const at = kettle.events.find(({ type }) => type === 'alarm')?.at;
  return {
    alarms,
    at,
    finished,
    heldSeconds,
    hours: kettle.seconds / 3600,
    stage: kettle.stage,
    method,
    manual,
    limit,
    did,
  };
}

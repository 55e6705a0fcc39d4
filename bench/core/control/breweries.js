// Simulated breweries in which the heater, the probe and the grain are not one body of water.
//
// The urn's and the cooker's figures are fits to public logs of plain water (Andy1978/Brautomat and eyast/sousvide), and
// the HERMS's follow a third (jperchoc/logsviewer). All else is assumed.
import { COLD_WATER, ROOM, Thermometer, absorb, blend, body, capacityOf, carriedBy, closes } from './network.js';
import { cool, meanOf, percolate, slices, touch, warm } from './network.js';
import { seeded } from './plant.js';

/** How long the brewer takes to stir the malt in. */
export const STIR_IN_SECONDS = 240;

/**
 * `rig` is the config's name for it, and `heater` the output that heats the mash. `grain` and `hottest` are the true
 * mean of the mash and the hottest wort, which no controller sees. `design` may be changed as it runs, and so may
 * `flowShare`: 0 is a blocked pump.
 */
class Brewery {
  seconds = 0;
  flowShare = 1;
  /** The share of the mash heater's power that is reaching the liquid. */
  glow = 0;
  maltInAt = Infinity;
  maltOutAt = Infinity;
  thermometers = {};

  constructor(rig, heater, design) {
    Object.assign(this, { rig, heater, design });
  }

  addMalt() {
    this.maltInAt = this.seconds;
  }

  liftMalt() {
    this.maltOutAt = this.seconds;
  }

  /** `water`, `stirring in`, `mash` or `wort`. */
  get holds() {
    if (this.seconds >= this.maltOutAt) return 'wort';
    if (this.seconds < this.maltInAt) return 'water';
    return this.seconds < this.maltInAt + STIR_IN_SECONDS ? 'stirring in' : 'mash';
  }

  get grain() {
    return meanOf(this.mash);
  }

  /** As `sim/step` takes them. */
  readings() {
    const readings = { sparge: ROOM };
    for (const name in this.thermometers) readings[name] = this.thermometers[name].read();
    return readings;
  }

  /** One second. `on` has the share of it that each output was on. */
  advance(on) {
    const { elementLag, watts, maltKg } = this.design;
    this.glow += closes(elementLag) * ((on[this.heater] ?? 0) - this.glow);
    warm(this.heated, watts * this.glow);
    if (this.holds === 'stirring in') {
      const malt = capacityOf({ maltKg }) / STIR_IN_SECONDS / this.mash.length;
      for (const part of this.mash) absorb(part, malt, ROOM);
    }
    this.move(on, (on.pump ?? 0) * this.flowShare);
    for (const part of this.bodies) cool(part);
    this.seconds++;
  }

  fit(name, kind) {
    const seed = 10 * this.design.seed + Object.keys(this.thermometers).length;
    return (this.thermometers[name] = new Thermometer(100_000 + seed, kind));
  }
}

/** One body after all, but with a long way to the probe, steep losses and slow noise. */
class Pot extends Brewery {
  constructor(design) {
    super('kettle', 'primary', { maltKg: 4.8, ...design });
    this.heated = body(capacityOf({ litres: 20 }), design.leak, design.steam, design.steamLevelsAt);
    this.bodies = this.mash = [this.heated];
    this.onTheWay = new Float64Array(design.delay).fill(COLD_WATER);
    this.fit('kettle', design.probe);
  }

  move() {
    const slot = this.seconds % this.onTheWay.length;
    this.thermometers.kettle.sense(this.onTheWay[slot], this.glow);
    this.onTheWay[slot] = this.grain;
  }

  get hottest() {
    return this.grain;
  }
}

/** No pump. The probe is in the heart of the bag, and heat gathers underneath until the brewer stirs. */
class BagKettle extends Brewery {
  constructor(design) {
    super('kettle', 'primary', { maltKg: 5, elementLag: 20, litres: 28, stirSeconds: 30, ...design });
    const share = this.design.litres / 28;
    this.heated = body(capacityOf({ litres: 8 * share, steelKg: 2 }), 3);
    this.mash = [body(capacityOf({ litres: 10 * share, steelKg: 2 }), 8), body(capacityOf({ litres: 10 * share }))];
    this.bodies = [this.heated, ...this.mash];
    this.fit('kettle', { lag: 12, eddies: 0.13 });
  }

  move() {
    const { stirEvery, stirSeconds } = this.design;
    const [rim, heart] = this.mash;
    const still = this.holds === 'mash' && (this.seconds - this.maltInAt) % stirEvery >= stirSeconds;
    if (still) {
      touch(this.heated, rim, this.heated.temperature > rim.temperature ? 300 : 30);
      touch(rim, heart, 130);
    } else {
      blend(this.bodies, 4000);
    }
    this.thermometers.kettle.sense(heart.temperature, still ? 0 : this.glow);
  }

  get hottest() {
    return Math.max(this.heated.temperature, this.mash[0].temperature);
  }
}

const BED = { maltKg: 5.5, litres: 21, layers: 4, channelled: 0 };
const GRAIN_PROBE = { lag: 25 };
const halfway = (layers) => layers[Math.floor(layers.length / 2)].temperature;

/** The element and the probe are under the pipe. The pump takes wort from there to the top of the grain. */
class MaltPipe extends Brewery {
  constructor(design) {
    super(design.grainProbe ? 'all-in-one' : 'kettle', 'primary', { ...BED, elementLag: 30, ...design });
    const { litres, litresBelow, layers } = this.design;
    this.heated = body(capacityOf({ litres: litresBelow, steelKg: 2 }), 2);
    this.mash = slices(layers, capacityOf({ litres: litres - litresBelow, steelKg: 3 }), 7);
    this.bodies = [this.heated, ...this.mash];
    this.fit('kettle', { lag: 10, eddies: 0.05 });
    if (design.grainProbe) this.fit('mash', GRAIN_PROBE);
  }

  move(on, pumping) {
    const { heated, mash, holds, design } = this;
    if (holds === 'water' || holds === 'wort') {
      const open = holds === 'water' ? 1500 : Math.min(1500, 10 * (this.seconds - this.maltOutAt + 1));
      for (const layer of mash) touch(heated, layer, open);
    } else {
      const stream = pumping * carriedBy(design.flow);
      warm(heated, stream * (percolate(mash, heated.temperature, stream, design.channelled) - heated.temperature));
      touch(heated, mash.at(-1), holds === 'mash' ? 25 : 80);
      if (holds !== 'mash') blend(mash, 1000);
    }
    this.thermometers.kettle.sense(heated.temperature, this.glow);
    this.thermometers.mash?.sense(halfway(mash));
  }

  get hottest() {
    return Math.max(this.heated.temperature, this.mash[0].temperature);
  }
}

const BLENDING = { water: 300, 'stirring in': 1000, mash: 10, wort: 10 };
const RUN_OFF = { seconds: 90, temperature: 59 };

/** An unheated tun, and a boil kettle that fills once the malt is out. `without` names probes that are not fitted. */
class Tun extends Brewery {
  constructor(rig, heater, design, heated) {
    super(rig, heater, { ...BED, boilWatts: 3500, without: [], ...design });
    this.heated = heated;
    this.mash = slices(this.design.layers, capacityOf({ litres: this.design.litres, steelKg: 4 }), 5, 0.3);
    this.boiler = body(capacityOf({ litres: 25, steelKg: 5 }), 10);
    this.bodies = [heated, ...this.mash];
    this.fit('kettle', { lag: 15, eddies: 0.05 });
    this.fit('mash', GRAIN_PROBE);
    this.fit('outlet', { lag: 6 });
  }

  readings() {
    const readings = super.readings();
    for (const name of this.design.without) delete readings[name];
    return readings;
  }

  move({ primary = 0 }, pumping) {
    const { boiler, holds } = this;
    this.circulate(pumping);
    blend(this.mash, BLENDING[holds]);
    if (holds === 'wort') {
      const filled = (this.seconds - this.maltOutAt + 1) / RUN_OFF.seconds;
      if (filled <= 1) boiler.temperature = COLD_WATER + filled * (RUN_OFF.temperature - COLD_WATER);
      warm(boiler, primary * this.design.boilWatts);
      cool(boiler);
    } else if (primary > 0) {
      throw new Error('the boil kettle was heated with nothing in it');
    }
    this.thermometers.kettle.sense(boiler.temperature, primary);
    this.thermometers.mash.sense(halfway(this.mash));
  }

  get hottest() {
    return Math.max(this.outlet, this.mash[0].temperature);
  }
}

/** Water runs at `waterFlow` L/min. In the mash the flow moves to the next of `flows` every `flowSeconds`. */
class TubeAndTun extends Tun {
  constructor({ tubeLitres = 0.5, ...design }) {
    const tube = body(capacityOf({ litres: tubeLitres, steelKg: 0.7 }), 1.5, 0);
    super('rims', 'tube', { elementLag: 10, waterFlow: 8, flowSeconds: 1200, ...design }, tube);
    this.flow = this.design.waterFlow;
  }

  circulate(pumping) {
    const { waterFlow, flows, flowSeconds, channelled } = this.design;
    const turn = Math.floor((this.seconds - this.maltInAt) / flowSeconds);
    this.flow += closes(5) * ((turn < 0 ? waterFlow : flows[turn % flows.length]) - this.flow);
    const stream = pumping * carriedBy(this.flow);
    warm(this.heated, stream * (percolate(this.mash, this.outlet, stream, channelled) - this.outlet));
    this.thermometers.outlet.sense(this.outlet);
  }

  get outlet() {
    return this.heated.temperature;
  }
}

/** The coil closes the share `coil` of the gap between the wort and the tank. */
class TankAndTun extends Tun {
  outlet = COLD_WATER;
  #returning = COLD_WATER;

  constructor(design) {
    const tank = body(capacityOf({ litres: design.tankLitres, steelKg: 8 }), 10, 0.3);
    super('herms', 'sparge', { elementLag: 40, coil: 0.76, ...design }, tank);
    this.fit('sparge', { lag: 10 });
  }

  circulate(pumping) {
    const { heated, mash, design, thermometers } = this;
    if (pumping > 0) {
      const stream = pumping * carriedBy(design.flow);
      const gained = design.coil * (heated.temperature - this.#returning);
      warm(heated, -stream * gained);
      this.outlet = this.#returning + gained;
      this.#returning = percolate(mash, this.outlet, stream, design.channelled);
      thermometers.outlet.sense(this.outlet);
    } else {
      // The probe is left in a still pipe, which cools.
      this.outlet = this.#returning = mash.at(-1).temperature;
      thermometers.outlet.sense(ROOM, 0, 1100);
    }
    thermometers.sparge.sense(heated.temperature);
  }
}

const URN = { watts: 1658, leak: 8.54, steam: 0.82, steamLevelsAt: 79, elementLag: 85, delay: 35 };
const COOKER = { watts: 4747, leak: 29.1, steam: 0.48, steamLevelsAt: 68, elementLag: 56, delay: 10 };
const pipe = (between, leastFlow) => ({
  watts: between(1600, 3000),
  litresBelow: between(2.5, 7),
  flow: between(leastFlow, 5),
});

const DRAWS = {
  urn: () => [Pot, { ...URN, probe: { lag: 0.5, eddies: 0.02, resolution: 0.1 } }],
  cooker: () => [Pot, { ...COOKER, probe: { lag: 43, eddies: 0.13 } }],
  bag: (between) => [BagKettle, { watts: between(1800, 3000), stirEvery: Math.round(between(180, 900)) }],
  'malt pipe': (between) => [MaltPipe, pipe(between, 1.5)],
  'malt pipe, grain probe': (between) => [MaltPipe, { ...pipe(between, 2.5), grainProbe: true }],
  RIMS: (between) => [TubeAndTun, { watts: between(1500, 2400), flows: [1, 2, 3, 4].map(() => between(2.5, 8)) }],
  HERMS: (between) => [TankAndTun, { watts: between(2400, 5500), tankLitres: between(10, 45), flow: between(3, 8) }],
};

export const KINDS = Object.keys(DRAWS);

/** A random brewery of a kind. `changes` overrides its design. */
export function randomBrewery(kind, seed, changes = {}) {
  const random = seeded(seed);
  const [Kind, design] = DRAWS[kind]((low, high) => low + (high - low) * random());
  return new Kind({ ...design, seed, ...changes });
}

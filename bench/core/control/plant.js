// The simulated kettle that control laws are scored on. Its constants are from textbooks, not from a measured kettle.

const JOULES_PER_KELVIN = { litre: 4186, steelKg: 500, maltKg: 1750 };

/** A seeded source of numbers from 0 up to 1. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  for (let i = 0; i < 8; i++) next();
  return next;
}

const approach = (seconds) => -Math.expm1(-1 / seconds);

/**
 * A rig has `watts`, `litres`, `maltKg`, `steelKg`, `loss` (W/K), and `elementLag`, `probeLag` and `delay` (s).
 * Conditions, all optional:
 * - `start`, `room`: °C
 * - `steam`: the loss per degree is this much greater, as a share, at the boil; it grows with the cube of the warmth
 * - `mains`: how far the power wanders, as a share
 * - `bits`, `readEvery`, `noise`: the probe's resolution, its seconds between readings, and its standard deviation
 * - `soak`: the seconds in which malt takes up heat
 */
export class Plant {
  seconds = 0;
  /** Watts that reach the liquid. */
  flow = 0;
  #malt = null;
  #reported;

  constructor(rig, conditions = {}) {
    const defaults = {
      start: 15,
      room: 18,
      steam: 0,
      mains: 0,
      bits: 12,
      readEvery: 1,
      noise: 0.02,
      soak: 40,
      seed: 1,
    };
    this.rig = rig;
    this.conditions = { ...defaults, ...conditions };
    this.random = seeded(this.conditions.seed);
    this.litres = rig.litres;
    this.liquid = this.sensed = this.conditions.start;
    this.passing = new Float64Array(rig.delay + 1).fill(this.liquid);
    this.swell = { slow: 600 + 1200 * this.random(), fast: 150 + 200 * this.random(), phase: 7 * this.random() };
    this.#sample();
  }

  /** J/K of the liquid and the vessel. */
  get capacity() {
    return this.litres * JOULES_PER_KELVIN.litre + this.rig.steelKg * JOULES_PER_KELVIN.steelKg;
  }

  /** What the probe reports. */
  get reading() {
    return this.#reported;
  }

  /** Watts lost to the room at a temperature. */
  lossAt(temperature) {
    const { room, steam } = this.conditions;
    return this.rig.loss * (temperature - room) * (1 + steam * ((temperature - room) / (100 - room)) ** 3);
  }

  addMalt(temperature = 20) {
    this.#malt = temperature;
  }

  addWater(litres, temperature = 15) {
    const before = this.capacity;
    this.litres += litres;
    this.liquid = temperature + ((this.liquid - temperature) * before) / this.capacity;
  }

  /** One second, with the element on for the share `on` of it. Unmixed liquid reaches the probe three times slower. */
  advance(on, mixing = true) {
    const { rig, swell, passing } = this;
    const turn = 2 * Math.PI * this.seconds;
    const wander = 0.75 * Math.sin(turn / swell.slow + swell.phase) + 0.25 * Math.sin(turn / swell.fast);
    this.flow += approach(rig.elementLag) * (on * rig.watts * (1 + this.conditions.mains * wander) - this.flow);
    let gained = this.flow - this.lossAt(this.liquid);
    if (this.#malt !== null) {
      const warming = approach(this.conditions.soak) * (this.liquid - this.#malt);
      this.#malt += warming;
      gained -= warming * rig.maltKg * JOULES_PER_KELVIN.maltKg;
    }
    this.liquid = Math.min(100, this.liquid + gained / this.capacity);
    passing[this.seconds++ % passing.length] = this.liquid;
    this.sensed += approach(rig.probeLag * (mixing ? 1 : 3)) * (passing[this.seconds % passing.length] - this.sensed);
    if (this.seconds % this.conditions.readEvery === 0) this.#sample();
  }

  #sample() {
    const step = 2 ** (8 - this.conditions.bits);
    const noise = 2 * this.conditions.noise * (this.random() + this.random() + this.random() - 1.5);
    this.#reported = step * Math.round((this.sensed + noise) / step);
  }
}

// A simulated vessel, independent of the built-in simulator, with the things that brewers and faults do to one.

const ROOM = 18;

export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  return {
    between: (low, high) => low + (high - low) * next(),
    chance: (share) => next() < share,
    pick: (choices) => choices[Math.floor(next() * choices.length)],
  };
}

/**
 * `rate` is °C a minute at full power with no losses, and `lossShare` the part of that power which is lost at 100 °C.
 * Lags are in seconds. The probe reports every `period` seconds, in steps of `step` °C.
 */
export const RIGS = {
  slow: { rate: 0.45, lossShare: 0.33, elementLag: 45, probeLag: 25 },
  ordinary: { rate: 1.4, lossShare: 0.3, elementLag: 35, probeLag: 15 },
  heavy: { rate: 2.7, lossShare: 0.18, elementLag: 70, probeLag: 40 },
  fast: { rate: 6, lossShare: 0.1, elementLag: 15, probeLag: 10 },
};

/** Between 0.3 °C a minute, net of losses near the boil, and 6. */
export function randomRig(random) {
  const lossShare = random.between(0.08, 0.45);
  const slowest = 0.3 / (1 - lossShare);
  return {
    rate: Math.min(6, Math.max(slowest, 0.3 * 23 ** random.between(0, 1))),
    lossShare,
    elementLag: random.between(10, 70),
    probeLag: random.between(5, 40),
    delay: Math.round(random.between(0, 8)),
    step: random.pick([1 / 16, 1 / 16, 1 / 16, 1 / 16, 0.1, 1 / 8, 1 / 4, 1 / 2]),
    period: random.pick([1, 1, 1, 2, 3]),
    noise: random.between(0, 0.08),
    boilsAt: random.chance(0.4) ? random.between(90, 99) : 100,
  };
}

const approach = (seconds) => 1 - Math.exp(-1 / seconds);

export class Vessel {
  /** 'frozen', 'air', 'dead', 'welded', 'dry' or 'silent'. */
  fault = null;
  /** The chiller's time constant in seconds; null while it is off. */
  chiller = null;
  /** The probe's time constant once it has fallen out. */
  airLag = 90;
  #random;
  #heat = 0;
  #grain = null;
  #pour = null;
  #coldSpot = 0;
  #pipe;
  #seconds = 0;
  #reported = null;

  constructor(rig, { start = 15, seed = 1 } = {}) {
    this.rig = { delay: 4, step: 1 / 16, period: 1, noise: 0.04, boilsAt: 100, ...rig };
    this.liquid = this.probe = start;
    this.#pipe = Array(this.rig.delay).fill(start);
    this.#random = seeded(seed);
  }

  /** Grain that takes `drop` °C off. From then on the kettle heats as before, so that `rate` stays true. */
  doughIn(drop, seconds = 40) {
    this.#grain = { left: drop, share: approach(seconds) };
  }

  /** Water that changes the temperature by `change` °C, poured over `seconds`. */
  topUp(change, seconds = 10) {
    this.#pour = { each: change / seconds, seconds };
  }

  /** One second, with the heater told to be on for the share `on` of it. */
  step(on, mixing = true) {
    const { rate, lossShare, elementLag, probeLag, boilsAt } = this.rig;
    const power = this.fault === 'dead' ? 0 : this.fault === 'welded' ? 1 : on;
    const dry = this.fault === 'dry';
    this.#heat += (power - this.#heat) * approach(elementLag);
    const warmth = (this.liquid - ROOM) / (100 - ROOM);
    const loss = lossShare * warmth * (0.7 + 0.3 * warmth ** 2);
    this.liquid += ((dry ? 40 : rate) / 60) * (this.#heat - loss);
    if (this.#grain !== null) {
      const taken = this.#grain.left * this.#grain.share;
      this.#grain.left -= taken;
      this.liquid -= taken;
    }
    if (this.#pour?.seconds > 0) {
      this.#pour.seconds -= 1;
      this.liquid += this.#pour.each;
    }
    if (this.chiller !== null) this.liquid += (10 - this.liquid) * approach(this.chiller);
    if (!dry) this.liquid = Math.min(boilsAt, this.liquid);

    // The probe sits in colder liquid beside a running chiller, and in a pipe that cools while the pump rests.
    const coldSpot = (this.liquid - ROOM) * (this.chiller !== null ? 0.12 : mixing ? 0 : 0.03);
    this.#coldSpot += (coldSpot - this.#coldSpot) * approach(coldSpot > this.#coldSpot || !mixing ? 100 : 60);
    this.#pipe.push(this.liquid - this.#coldSpot);
    const around = this.#pipe.shift();
    if (this.fault === 'air') this.probe += (ROOM - this.probe) * approach(this.airLag);
    else this.probe += (around - this.probe) * approach(probeLag);
    this.#seconds += 1;
  }

  read() {
    const { step, period, noise } = this.rig;
    if (this.fault === 'silent' || this.#seconds % period !== 0) return null;
    if (this.fault !== 'frozen' || this.#reported === null) {
      this.#reported = Math.round((this.probe + this.#random.between(-noise, noise)) / step) * step;
    }
    return this.#reported;
  }
}

// Deciding from noisy readings that the kettle has got there.
import type { Observation } from './activity.js';

const STEADY_SECONDS = 4;
const STEADY_READINGS = 3;

/** Says when a condition has held for a few seconds and readings, so that one reading decides nothing. */
export class Steady {
  #seconds = 0;
  #readings = 0;

  update(holds: boolean, { seconds, fresh }: Observation): boolean {
    this.#seconds = holds ? this.#seconds + seconds : 0;
    this.#readings = holds ? this.#readings + Number(fresh) : 0;
    return this.#seconds >= STEADY_SECONDS && this.#readings >= STEADY_READINGS;
  }
}

export const LOWEST_BOIL = 88;
// The gap between heaters must not hide that the elements are flat out.
const FULL_POWER = 0.95;
// With less than this, a level reading is as likely to be all that the heat can do.
const LEAST_POWER = 0.3;
const LONGEST_GAP_SECONDS = 60;
const SMOOTHING_SECONDS = 10;
// The slowest kettle that can boil at all still gains more than this much in this long.
const FLAT_RISE = 0.2;
const FLAT_SECONDS = 150;
// A dead element or cold wort is a fall, not a boil.
const FLAT_FALL = 0.4;
// Heat takes this long to show on a thick base and a slow probe.
const WARM_UP_SECONDS = 240;

/** Finds the boil where it comes below `boil.temperature`: at altitude, or on a probe that reads low. */
export class Plateau {
  #smoothed: number | null = null;
  #level = 0;
  #flatSeconds = 0;
  #heatedSeconds = 0;
  #idleSeconds = 0;
  #patience = FLAT_SECONDS;
  /** The last whole degree's start, how long ago that was, and how long the one before it took. */
  #degree = { from: 0, seconds: 0, took: 0 };

  /** Unless the reading moves, it will count as a plateau within a minute. */
  get isNear(): boolean {
    return this.#flatSeconds >= this.#patience - 60;
  }

  /** Returns the plateau's temperature once there is one. */
  update({ reading, seconds, delivered, mostPower }: Observation): number | null {
    // Under a ceiling the elements pulse, so it is the gaps that must not be too long.
    this.#idleSeconds = delivered > 0 ? 0 : this.#idleSeconds + seconds;
    const driven =
      mostPower < 1 ? mostPower >= LEAST_POWER && this.#idleSeconds < LONGEST_GAP_SECONDS : delivered >= FULL_POWER;
    if (reading === null || !driven) {
      this.#smoothed = null;
      this.#flatSeconds = this.#heatedSeconds = 0;
      return null;
    }
    const before = this.#smoothed ?? reading;
    const smoothed = before + (reading - before) * Math.min(1, seconds / SMOOTHING_SECONDS);
    this.#smoothed = smoothed;
    this.#heatedSeconds += seconds;
    this.#flatSeconds += seconds;
    if (smoothed <= LOWEST_BOIL || smoothed > this.#level + FLAT_RISE || smoothed < this.#level - FLAT_FALL) {
      this.#level = smoothed;
      this.#flatSeconds = 0;
    }
    const degree = this.#degree;
    degree.seconds += seconds;
    if (Math.abs(smoothed - degree.from) >= 1) this.#degree = { from: smoothed, seconds: 0, took: degree.seconds };
    // A limited ramp is slow and fades gently. A boil stops it short, and for longer than its last degree took.
    this.#patience = mostPower < 1 ? Math.max(FLAT_SECONDS / mostPower, this.#degree.took) : FLAT_SECONDS;
    return this.#flatSeconds >= this.#patience && this.#heatedSeconds >= WARM_UP_SECONDS ? smoothed : null;
  }
}

/** This far under the boiling point, as when a chiller goes in to be sanitised, the boil needs full power again. */
export const OFF_THE_BOIL = 1;

/** Watches for the boil, by temperature or by plateau. */
export class BoilWatch {
  #steady = new Steady();
  #plateau = new Plateau();

  get plateauIsNear(): boolean {
    return this.#plateau.isNear;
  }

  update(observation: Observation, boilsAt: number, detect: boolean): { temperature: number; plateau: boolean } | null {
    const { reading } = observation;
    if (this.#steady.update(reading !== null && reading >= boilsAt, observation))
      return { temperature: boilsAt, plateau: false };
    const level = this.#plateau.update(observation);
    return detect && level !== null ? { temperature: level, plateau: true } : null;
  }
}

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

  /** Unless the reading moves, it will count as a plateau within a minute. */
  get isNear(): boolean {
    return this.#flatSeconds >= FLAT_SECONDS - 60;
  }

  /** Returns the plateau's temperature once there is one. */
  update({ reading, seconds, delivered }: Observation): number | null {
    if (reading === null || delivered < FULL_POWER) {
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
    return this.#flatSeconds >= FLAT_SECONDS && this.#heatedSeconds >= WARM_UP_SECONDS ? smoothed : null;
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

// A limit on the power that leaves no more than the vessel loses is no fault, but the step would never end.
import type { Moment } from './check.js';
import type { Trend } from './trend.js';

const SECONDS = 900;
/** °C that it should gain in that time. */
const LEAST_GAIN = 0.5;
/** °C in a minute that only cold water or malt takes off. */
const POURED_INTO = 0.8;

export class PowerLimitWatch {
  /** The share of full power that has proved too little, until it changes or the target is reached. */
  tooLow: number | null = null;
  #mostPower = 1;
  #seconds = 0;

  /** Once a second. */
  update(trend: Trend, { inUse, shortfall, tolerance, boiling, mostPower }: Moment): void {
    const striving = inUse && !boiling && shortfall > tolerance && mostPower < 1 && mostPower === this.#mostPower;
    this.#mostPower = mostPower;
    this.#seconds = striving ? this.#seconds + 1 : 0;
    if (!striving) this.tooLow = null;
    if (this.#seconds < SECONDS || trend.rise(SECONDS) >= LEAST_GAIN || trend.duty(SECONDS) < 0.7 * mostPower) return;
    if (trend.steepestFall(60, SECONDS) < POURED_INTO) this.tooLow = mostPower;
  }
}

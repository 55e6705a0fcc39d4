// A limit on the power that leaves no more than the vessel loses is no fault, but the step would never end.
import { ROOM, type Moment } from './check.js';
import type { Trend } from './trend.js';

const SECONDS = 900;
/** °C that it should gain in that time. */
const LEAST_GAIN = 0.5;
/** °C in a minute that only cold water or malt takes off. */
const POURED_INTO = 0.8;
/** A vessel that gains so many °C in this time is taken to have lost so many more meanwhile, which few do. */
const GAINING = { degrees: 1.5, seconds: 360, lost: 3 };
/** °C within which a reading counts as held. */
const HELD = 0.4;
/** So many times the holding power leaves no doubt. */
const AMPLE = 1.4;

export class PowerLimitWatch {
  /** The share of full power that has proved too little, until it changes or the target is reached. */
  tooLow: number | null = null;
  #mostPower = 1;
  #seconds = 0;
  /** The share of full power that was last seen to hold the vessel, and at what reading. */
  #holding: { share: number; at: number } | null = null;

  /** Whether the vessel has shown that this much power must raise it. Losses may grow with the square of the warmth. */
  suffices(mostPower: number, level: number): boolean {
    if (mostPower === 1 || this.#holding === null) return mostPower === 1;
    const { share, at } = this.#holding;
    return mostPower >= AMPLE * share * Math.max(1, (level - ROOM) / Math.max(1, at - ROOM)) ** 2;
  }

  /** Once a second. */
  update(trend: Trend, { inUse, shortfall, tolerance, boiling, mostPower }: Moment): void {
    this.#noteHolding(trend);
    const striving = inUse && !boiling && shortfall > tolerance && mostPower < 1 && mostPower === this.#mostPower;
    this.#mostPower = mostPower;
    this.#seconds = striving ? this.#seconds + 1 : 0;
    if (!striving) this.tooLow = null;
    if (this.#seconds < SECONDS || trend.rise(SECONDS) >= LEAST_GAIN || trend.duty(SECONDS) < 0.7 * mostPower) return;
    if (trend.steepestFall(60, SECONDS) < POURED_INTO) this.tooLow = mostPower;
  }

  #noteHolding(trend: Trend): void {
    const { degrees, seconds, lost } = GAINING;
    const [early, late, duty] = [trend.rise(seconds, seconds / 2), trend.rise(seconds / 2), trend.duty(seconds)];
    const even = Math.min(early, late) >= degrees / 2 && Math.max(early, late) < 2 * Math.min(early, late);
    if (even && duty > 0.1 && Math.abs(duty - trend.duty(seconds + 120, seconds)) < 0.1 * duty) {
      this.#holding = { share: (duty * lost) / (lost + early + late), at: trend.level };
    } else if ([300, 600, 900].every((ago) => Math.abs(trend.rise(ago)) < HELD && trend.duty(ago, ago - 300) > 0.02)) {
      // Heat that is turned up against a dead element must not pass for what holding takes.
      const held = trend.duty(SECONDS);
      if (this.#holding === null || trend.duty(300) < 1.1 * held) this.#holding = { share: held, at: trend.level };
    }
  }
}

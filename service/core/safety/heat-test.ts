// Cold water can hide the heat as well as a dead element can. Switching the heat off tells them apart: only where it
// was getting to the probe does the curve bend away from its course, and back again once the heat returns.
import { FASTEST_COOLING } from './check.js';
import type { HeatingRate } from './heating-rate.js';
import type { Trend } from './trend.js';

const BEFORE_SECONDS = 120;
const SLOPE_SECONDS = 40;
const USUAL_SECONDS = 150;
const LONGEST_SECONDS = 600;
/** The share of the heater's rate that must go missing. The rest allows for lags, and for a vessel that was filled up. */
const SHARE = 0.2;
/** °C a second. */
const SLOWEST_RATE = 0.4 / 60;
/** °C that a probe in the air has fallen, if it is still falling fast. */
const IN_THE_AIR = 16;
/** °C by which the reading must leave its course, down or up. */
const LEAST_BEND = 0.15;
/** A rise that was fading, as over a dead element, loses this share of as much again. */
const STILL_TO_FADE = 0.6;

/** Follows a reading from the moment its heat is switched off. */
export class HeatTest {
  /** So little heat was cut that a bag need not show it. */
  readonly weak: boolean;
  /** The limit on the power that was cut. */
  readonly mostPower: number;
  readonly #trend: Trend;
  /** °C a second, under heat. */
  readonly #slopeBefore: number;
  readonly #from: number;
  readonly #bend: number;
  readonly #patience: number;
  /** Where the slope was heading, and the share of a fall's slope that would be left after `BEFORE_SECONDS`. */
  readonly #heading: number;
  readonly #easing: number;
  /** The most °C a second that it loses by itself. */
  readonly #cooling: number;
  #course: number;
  #trough = Infinity;
  #seconds = 0;

  constructor(trend: Trend, known: HeatingRate, mostPower: number) {
    const rate = Math.max(SLOWEST_RATE, known.atFullPower ?? trend.climb(420) / 420);
    this.#cooling = known.coolingAt(trend.level) ?? Math.max(rate, FASTEST_COOLING);
    const [early, late] = [trend.slope(2 * BEFORE_SECONDS, BEFORE_SECONDS), trend.slope(BEFORE_SECONDS)];
    this.#trend = trend;
    this.mostPower = mostPower;
    this.weak = trend.duty(60) < 0.4 * mostPower;
    this.#from = this.#course = trend.level;
    this.#slopeBefore = late;
    this.#heading = Math.min(late, Math.max(late + STILL_TO_FADE * (late - early), -this.#cooling));
    this.#easing = early < late && late < 0 ? late / early : 1;
    this.#bend = SHARE * rate * trend.duty(BEFORE_SECONDS);
    const coarseness = Math.max(1, trend.resolution / 0.125);
    this.#patience = Math.min(LONGEST_SECONDS, USUAL_SECONDS * Math.sqrt(coarseness / mostPower));
  }

  /** Once a second. Whether the heat was having an effect; null while that is open. */
  update(): boolean | null {
    const trend = this.#trend;
    const { level, flicker } = trend;
    const seconds = (this.#seconds += 1);
    this.#course += this.#slopeAfter(seconds);
    if (seconds < SLOPE_SECONDS / 2) return null;
    this.#trough = Math.min(this.#trough, level);
    const least = Math.max(LEAST_BEND, 1.25 * flicker);
    if (level >= this.#trough + Math.max(LEAST_BEND, flicker)) return true;
    // A stir has brought up heat from under a bag.
    if (this.#slopeBefore < 0 && level >= this.#from + Math.max(LEAST_BEND, flicker)) return true;

    const bend = this.#slopeAfter(seconds - SLOPE_SECONDS / 2) - trend.slope(SLOPE_SECONDS);
    const bending = this.#course - level >= least;
    if (bending && bend >= this.#bend) return true;
    if (this.#pouringEnded(least)) return true;
    // Heat that had gathered under a bag is holding up an even fall.
    const above = level - this.#from - this.#slopeBefore * seconds;
    if (this.#slopeBefore < 0 && this.#easing > 0.8 && above >= 2.5 * least && level > this.#from - least) return true;
    // Heat is slow to leave a thick base or a bag.
    const promising = (bending && bend >= this.#bend / 2) || level > this.#from - least;
    return seconds < (promising ? 2 : 1) * this.#patience ? null : this.#fitsNoFault();
  }

  /** To be asked as the heat comes back. What it returns says, minutes later, whether that has changed nothing either. */
  secondHalf(): () => boolean {
    const trend = this.#trend;
    const without = trend.slope(Math.min(BEFORE_SECONDS, Math.max(SLOPE_SECONDS, this.#seconds / 2)) | 0);
    return () => {
      const slope = trend.slope(BEFORE_SECONDS);
      const steepest = Math.min(this.#cooling, 2 * Math.abs(without) + SLOWEST_RATE / 2);
      const isPouredInto = slope < -steepest || trend.steepestFall(30, 180) > 30 * steepest + 2 * trend.flicker;
      return (
        !isPouredInto &&
        slope < Math.min(0, 0.6 * without, without + this.#bend / 2) &&
        trend.climb(180) < 2 * LEAST_BEND
      );
    };
  }

  /** It falls faster than it cools over a dead element, but has not fallen as far as a probe in the air. */
  #fitsNoFault(): boolean {
    const trend = this.#trend;
    const cooling = -Math.min(trend.slope(BEFORE_SECONDS), trend.slope(60));
    return cooling > this.#cooling && -Math.min(trend.rise(500), trend.rise(800)) < IN_THE_AIR;
  }

  /** The slope that it would have, had the heat been doing nothing. */
  #slopeAfter(seconds: number): number {
    return this.#heading * this.#easing ** (0.5 + seconds / BEFORE_SECONDS);
  }

  /** A fall has eased far sooner than a probe in the air would, or a kettle that is cooling. */
  #pouringEnded(least: number): boolean {
    const expected = this.#slopeAfter(this.#seconds);
    const steep = this.#heading === this.#slopeBefore && -this.#heading * SLOPE_SECONDS >= 2 * least;
    return steep && this.#trend.level - this.#course >= 3 * least && this.#trend.slope(SLOPE_SECONDS) > 0.6 * expected;
  }
}

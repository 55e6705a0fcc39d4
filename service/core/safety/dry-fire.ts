import { clamp } from '../control/pid.js';
import {
  COOLEST_MASH,
  FASTEST_COOLING,
  HOTTEST_POUR,
  LARGEST_DOUGH_IN,
  mayPour,
  type Check,
  type Moment,
  type Verdict,
} from './check.js';
import type { HeatingRate } from './heating-rate.js';
import { SwingTest } from './swing.js';
import type { Trend } from './trend.js';

/** °C a minute that no filled kettle reaches. */
const DRY_RATE = 10;
const PER_SECOND = DRY_RATE / 60;
/** A limit on the power lowers that rate in step, down to this share. Below it, noise would pass for a rise. */
const LEAST_SHARE = 0.2;
const SPAN_SECONDS = 8;
const LONGEST_HOLD_SECONDS = 64;
const HEAT_WITHIN_SECONDS = 180;
/** The most that a pour adds unasked: a share of the way to the boil, within so many °C. */
const LARGEST_POUR = { share: 0.45, least: 15, most: 22 };
/** A decoction may go back in two lots. A third run this soon after the last is the element's. */
const MOST_RUNS = 3;
const RUNS_WITHIN_SECONDS = 300;
/** The share of a run that a pour does not give back, and that it does not give back fast where there is no grain. */
const GIVEN_BACK = { any: 0.8, fast: 0.4 };

/** When the value read `ago` seconds ago first appeared. Timing from there makes a staircase as steep as its ramp. */
function appeared(trend: Trend, ago: number): number {
  const value = trend.raw(ago);
  let first = ago;
  while (first - ago < LONGEST_HOLD_SECONDS && trend.raw(first + 1) === value) first += 1;
  return first;
}

/**
 * Three spans in a row rose too fast, without slowing. One step fills only one span, and a probe that is catching up
 * with hotter water slows from each span to the next.
 */
function isRunningAway(trend: Trend, rate: number): boolean {
  if (trend.sinceChange > 0 || trend.sinceHeat > HEAT_WITHIN_SECONDS) return false;
  const lateStart = appeared(trend, SPAN_SECONDS);
  const late = (trend.raw(0) - trend.raw(lateStart)) / lateStart;
  if (late <= rate) return false;

  const middleStart = appeared(trend, lateStart + SPAN_SECONDS);
  const middleSeconds = middleStart - lateStart;
  const middle = (trend.raw(lateStart) - trend.raw(middleStart)) / middleSeconds;
  const early = (trend.raw(middleStart) - trend.raw(middleStart + middleSeconds)) / middleSeconds;
  if (middle <= rate || early <= 0.95 * rate) return false;
  // A jug of hot water is poured within two spans.
  if (early < 0.5 * Math.min(late, 8 * rate)) return false;

  // Lone steps with long holds between them are a ramp only if they are all alike.
  const held = trend.raw(1) === trend.raw(SPAN_SECONDS);
  if (held) return Math.max(early, middle, late) <= 1.1 * Math.min(early, middle, late) + 0.02;
  return late >= 0.92 * middle && late >= 0.85 * early;
}

export class DryFireCheck implements Check {
  readonly alarm = 'dry-fire';
  readonly #trend: Trend;
  readonly #swing: SwingTest;
  #looking = false;
  #convicted = false;
  /** The reading before the first of the recent runs, and how many there were. */
  #from = 0;
  #runs = 0;
  #peak = 0;
  #underHeat = false;
  #pumped = false;
  #sinceRun = Infinity;
  /** Its heat has raised it gently, as only liquid allows. */
  #provedWet = false;

  constructor(trend: Trend, rate: HeatingRate) {
    this.#trend = trend;
    this.#swing = new SwingTest(trend, rate);
  }

  get persists(): boolean {
    return this.#trend.raw(0) - this.#trend.raw(15) > 15 * PER_SECOND;
  }

  update(moment: Moment): Verdict {
    const swing = this.#swing.update(moment);
    const run = this.#judgeRun(moment);
    return run === 'sound' || swing === 'fault' ? swing : run;
  }

  /** Hot liquid poured in runs away like a dry element. But it ends sooner, and does not come back with the heat. */
  #judgeRun(moment: Moment): Verdict {
    const [{ mostPower, inUse }, pouring] = [moment, mayPour(moment)];
    const trend = this.#trend;
    const rate = PER_SECOND * Math.max(LEAST_SHARE, mostPower, trend.duty(HEAT_WITHIN_SECONDS));
    if (!this.#looking) {
      if (!isRunningAway(trend, rate)) {
        // A pump that starts washes out the heat that had gathered under a malt pipe.
        if (moment.pumping && !this.#pumped) this.#underHeat = false;
        if (this.#underHeat && this.#sinceRun <= HEAT_WITHIN_SECONDS && this.#fallsFast())
          return this.#coolsLikeMetal(moment) ? 'fault' : 'doubt';
        this.#sinceRun += 1;
        const gained = trend.rise(120, 30);
        if (trend.sinceHeat > RUNS_WITHIN_SECONDS && !inUse) this.#provedWet = false;
        else if (trend.duty(120, 30) > 0.5 * mostPower && gained > 0.3 && gained < 45 * rate) this.#provedWet = true;
        return 'sound';
      }
      if (this.#sinceRun > RUNS_WITHIN_SECONDS) [this.#from, this.#runs] = [trend.raw(4 * SPAN_SECONDS), 0];
      [this.#looking, this.#sinceRun] = [true, 0];
      // What was poured in stays, while dry metal loses its heat again.
      const fellBack = this.#runs > 0 && this.#peak - trend.raw(4 * SPAN_SECONDS) > (this.#peak - this.#from) / 2;
      this.#runs += fellBack ? 2 : 1;
      [this.#peak, this.#pumped] = [-Infinity, moment.pumping];
      this.#underHeat = [20, 35, 50, 65].some((ago) => trend.duty(ago + 25, ago) >= 0.6 * mostPower);
      const firstHeat = !this.#provedWet && this.#from < COOLEST_MASH;
      if (this.#runs >= (!firstHeat ? MOST_RUNS : pouring || mostPower < 1 ? 2 : 1)) this.#convicted = true;
    }
    const { share, least, most } = LARGEST_POUR;
    const poured = this.#from + (this.#provedWet ? clamp(share * (100 - this.#from), least, most) : least);
    if (trend.raw(0) > Math.max(poured, pouring ? HOTTEST_POUR : 0)) this.#convicted = true;
    this.#peak = Math.max(this.#peak, trend.raw(0));
    const verdict = this.#convicted ? 'fault' : 'doubt';
    if (trend.raw(0) - trend.raw(20) < (20 * rate) / 3 && trend.sinceHeat >= 20) {
      this.#looking = this.#convicted = false;
      if (this.#runs === 1 && this.#underHeat && !pouring) this.#swing.followRun(mostPower);
    }
    return verdict;
  }

  /** While it does, the heat stays off: the controller would catch a dry vessel at its target, and hold it there. */
  #fallsFast(): boolean {
    const trend = this.#trend;
    // The space under a malt pipe falls fast too, but eases off as it nears the grain.
    return -trend.rise(40) > Math.max(40 * FASTEST_COOLING, 0.6 * trend.steepestFall(40, 240));
  }

  /** A run that the heat made is largely gone within minutes. Grain, too, takes up a part of what was poured in. */
  #coolsLikeMetal(moment: Moment): boolean {
    const [trend, rise] = [this.#trend, this.#peak - this.#from];
    const fellBy = (least: number): boolean => [0, 20, 40].every((ago) => -trend.rise(ago + 20, ago) > least);
    const lost = (this.#peak - trend.level) / rise;
    if (mayPour(moment) && lost * rise < LARGEST_DOUGH_IN) return false;
    if (lost > GIVEN_BACK.any && fellBy(10 * FASTEST_COOLING)) return true;
    return !moment.mashing && lost > GIVEN_BACK.fast && fellBy(rise / 20);
  }
}

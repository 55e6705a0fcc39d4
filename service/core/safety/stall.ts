import type { VesselDescription } from '../rig/description.js';
import { hasFaded, isDipEasing, sinks } from './dead-element.js';
import { COOLEST_MASH, LARGEST_DOUGH_IN, type Moment } from './check.js';
import type { Trend } from './trend.js';

/** Seconds of heat without a rise. The slowest kettle needs nearly all of them to turn round after dough-in. */
export const PATIENCE = 338;
const PROGRESS = 0.25;
/** A reading this near the target is being held there. */
const AT_TARGET = 0.3;
/** Less than a probe's finest step. */
const NO_GAP = 0.03;
/** A rise this small shows that a dip is over. */
const TURN = 0.1;
const MOST_FALLS = 4;
/** °C. Larger steps hide the shape of a slow curve. */
export const COARSE = 0.2;
/** Heat that must move any reading, however thinly it was spread. */
const MOST_FROZEN_ON_SECONDS = 900;
const HOLD_SECONDS = 600;

/**
 * Shares of the power allowed: `hard` must raise any kettle, and `some` must at least move a live reading. A side vessel
 * only gets the gaps, so low power there is no sign that it is near its target.
 */
const DUTY = {
  main: { hard: 0.8, some: 0.07 },
  side: { hard: 0.6, some: 0.35 },
} as const satisfies Record<VesselDescription['rank'], object>;

/** How a reading fails to answer the heat: it does not move at all, or it moves but does not rise. */
export type Stall = 'frozen' | 'stalled';

/** Notices heat that seems to have no effect. It is asked once a second. */
export class StallWatch {
  readonly #trend: Trend;
  readonly #rank: VesselDescription['rank'];
  #mostPower = 1;
  #shortfall = 0;
  #waited = 0;
  #peak = 0;
  #trough = 0;
  #falls = 0;
  #sinceFall = Infinity;
  /** Seconds of heat since the reading last moved: all of them, and those beyond the duty that had held it there. */
  #frozenOn = 0;
  #frozenSurplus = 0;
  #holdingDuty = 1;

  constructor(trend: Trend, { rank }: VesselDescription) {
    this.#trend = trend;
    this.#rank = rank;
    this.restart();
  }

  update({ shortfall, raisedBy, tolerance, boiling, mostPower, unheeded }: Moment): Stall | null {
    const trend = this.#trend;
    const newTarget = this.#shortfall <= 1 && raisedBy > NO_GAP;
    const mayBoil = boiling && trend.rise(20) > -0.3;
    this.#shortfall = shortfall;
    this.#mostPower = mostPower;
    this.#countWait();
    this.#countFrozenHeat(boiling || newTarget ? 0 : shortfall);
    this.#noteFall();
    if (shortfall < NO_GAP || newTarget || mayBoil || this.#hasRisen()) this.restart();

    if (unheeded && this.#frozeWhileHeld) return 'frozen';
    if (boiling || trend.sinceHeat > this.#heatGap) return null;
    if (this.#isFrozen(shortfall > Math.max(AT_TARGET, tolerance))) return 'frozen';
    if (shortfall <= AT_TARGET) return null;
    const undisturbed = this.#sinceFall >= PATIENCE && trend.resolution <= COARSE;
    const dying = undisturbed && (hasFaded(trend, this.#hard) || (this.#waited >= 240 && sinks(trend, mostPower)));
    return dying || this.#hasStalled() ? 'stalled' : null;
  }

  get #hard(): number {
    return DUTY[this.#rank].hard * this.#mostPower;
  }

  get #some(): number {
    return DUTY[this.#rank].some * this.#mostPower;
  }

  get #nearlyAll(): number {
    return 0.9 * this.#mostPower;
  }

  /** Longer than the gaps of a slow relay, which grow as the power is limited. */
  get #heatGap(): number {
    return Math.round(Math.min(PATIENCE, Math.max(45, 12 / this.#mostPower)));
  }

  /** The reading was being held, and has since stood still just under the target. */
  get #frozeWhileHeld(): boolean {
    return this.#holdingDuty < 1 && this.#waited >= PATIENCE && this.#trend.sinceChange >= PATIENCE;
  }

  restart(): void {
    this.#waited = this.#falls = 0;
    this.#peak = this.#trough = this.#trend.level;
  }

  #hasRisen(): boolean {
    const { level } = this.#trend;
    if (level < this.#peak - this.#trend.flicker) this.#trough = Math.min(this.#trough, level);
    return level >= Math.min(this.#peak + PROGRESS, this.#trough + Math.max(PROGRESS, this.#trend.flicker));
  }

  /** Time without heat is given back rather than forgotten, so that pump rests cannot hide a fault for ever. */
  #countWait(): void {
    const { sinceHeat } = this.#trend;
    const gap = this.#heatGap;
    const change = sinceHeat <= gap ? 1 : sinceHeat === gap + 1 ? -2 * gap : -1;
    this.#waited = Math.max(0, Math.min(this.#waited, PATIENCE) + change);
  }

  #countFrozenHeat(shortfall: number): void {
    const trend = this.#trend;
    if (trend.sinceChange === 0) {
      const held = Math.abs(trend.rise(HOLD_SECONDS)) < PROGRESS && trend.duty(HOLD_SECONDS, HOLD_SECONDS / 2) > 0;
      this.#holdingDuty = held ? trend.duty(HOLD_SECONDS) : 1;
    }
    if (trend.sinceChange === 0 || shortfall < NO_GAP) {
      this.#frozenOn = this.#frozenSurplus = 0;
    } else {
      this.#frozenOn += shortfall > AT_TARGET ? trend.duty(1) : 0;
      this.#frozenSurplus += trend.duty(1) - this.#holdingDuty;
    }
  }

  /** Grain or cold water starts the wait afresh. A probe in the air falls only once, and ever more slowly. */
  #noteFall(): void {
    const trend = this.#trend;
    this.#sinceFall += 1;
    if (-trend.rise(20) < Math.max(0.4, this.#trend.flicker) + Math.max(0, -trend.rise(85, 20))) return;
    if (this.#sinceFall > 20 && this.#falls < MOST_FALLS) {
      this.#falls += 1;
      this.#waited = Math.min(this.#waited, 10);
    }
    this.#sinceFall = 0;
  }

  /** The reading has not moved at all, under heat that would have moved a live one. */
  #isFrozen(underTarget: boolean): boolean {
    const trend = this.#trend;
    if (trend.sinceChange < PATIENCE || (trend.resolution > COARSE && this.#isTurning())) return false;
    if (underTarget && this.#frozenOn >= MOST_FROZEN_ON_SECONDS) return true;
    // A reading may have stood still through a rest. The heat for the next one takes a while to show.
    if (this.#waited < PATIENCE) return false;
    // A reading that froze just under the target makes the controller push a little harder every minute.
    const pushedHarder = trend.duty(120) >= 1.3 * this.#holdingDuty + 0.05;
    if (pushedHarder && this.#frozenSurplus >= 1000 * trend.resolution) return true;
    return trend.duty(PATIENCE) >= (underTarget ? this.#some : this.#nearlyAll);
  }

  #hasStalled(): boolean {
    const trend = this.#trend;
    if (this.#waited < PATIENCE) return false;
    const turned = trend.level >= this.#trough + TURN && trend.climb(240) >= TURN;
    if (turned) return false;
    if (this.#peak - trend.level > LARGEST_DOUGH_IN) return trend.duty(PATIENCE) >= this.#some;
    // A slow probe shows dough-in as a gentle dip, which PID meets with full power only late.
    const mayBeMashing = this.#rank === 'main' && trend.level >= COOLEST_MASH;
    if (mayBeMashing && trend.duty(PATIENCE) < this.#nearlyAll && isDipEasing(trend)) return false;
    return trend.duty(90) >= this.#hard && trend.duty(240) >= 0.75 * this.#hard && !this.#isTurning();
  }

  /** At the bottom of a dip, where a slow kettle with a slow probe lingers. A probe in the air would be cooler. */
  #isTurning(): boolean {
    const trend = this.#trend;
    if (trend.level < COOLEST_MASH || this.#peak - trend.level > LARGEST_DOUGH_IN) return false;
    const steepest = trend.steepestFall(180, 600);
    return steepest >= Math.max(0.3, 1.5 * this.#trend.flicker) && -trend.rise(120) < 0.25 * steepest;
  }
}

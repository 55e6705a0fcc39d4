// The probes further along the mash path. The controller heats until they follow, so they are checked too.
import { COOLEST_MASH, wasPouredInto } from './check.js';
import { Trend } from './trend.js';

/** Seconds for which a probe may fail to follow. */
const PATIENCE = 320;
/** °C by which the liquid before a probe must be warmer, for it to have to rise. */
const PUSH = 1.5;
/** A reading stopped dead: it had risen by so many °C in two minutes, or what it follows has moved on by so many. */
const FROZEN = { afterRise: 0.25, leftBehind: 3 };
/** Grain that is no more °C under its target than this may have got as far as it can. The brew says so, and goes on. */
const BEYOND_A_STALL = 4;
/** A probe in the air is this many °C behind, and has fallen by so many or was never warm. */
const IN_THE_AIR = { gap: 15, fall: 8, flowSeconds: 45 };
const TURN = 0.25;
/** Wort that has been through a coil is between the tun and the tank. This many °C under both for so long, it has not. */
const COLDER_THAN_BOTH = { degrees: 3, seconds: 180 };
/** A tun that gets no flow cools evenly, by at least `fall` °C in each half of this time, whatever waits for it. */
const STARVED = { seconds: 600, gap: 2.5, fall: 0.3 };

/** It shows sooner where the source gets warmer on less heat, while a tun that was steady starts to cool. */
const CUT_OFF = { seconds: 240, pushedSeconds: 30, sourceRise: 0.5, dutyShare: 0.6, fall: 0.12 };

/** One probe, and whether it follows the liquid that comes to it. */
class Follower {
  readonly trend: Trend;
  #pushedSeconds = 0;
  #flowSeconds = 0;
  #starvedSeconds = 0;
  #gapAtChange = 0;
  #waited = 0;
  #peak = -Infinity;
  #trough = Infinity;

  constructor(first: number) {
    this.trend = new Trend(first);
  }

  /** `gap` is how much warmer the liquid before it is. Null while none is pumped, or it may be handled. */
  update(raw: number, gap: number | null): void {
    const { trend } = this;
    trend.add(raw, 0);
    const pushed = gap !== null && gap >= PUSH;
    if (trend.sinceChange === 0 || gap === null) this.#gapAtChange = Math.max(0, gap ?? this.#gapAtChange);
    // A pump rest does not start the count afresh, or a short cycle would hide a fault for ever.
    if (trend.sinceChange === 0 || (gap !== null && !pushed)) this.#pushedSeconds = 0;
    else if (pushed) this.#pushedSeconds += 1;
    this.#starvedSeconds = gap !== null && gap >= STARVED.gap ? this.#starvedSeconds + 1 : 0;
    this.#flowSeconds = gap === null ? 0 : this.#flowSeconds + 1;
    this.#trough = Math.min(this.#trough, trend.level);
    if ((gap !== null && !pushed) || trend.level >= this.#trough + Math.max(TURN, trend.flicker)) {
      this.#waited = 0;
      this.#peak = this.#trough = trend.level;
    } else if (pushed) {
      this.#waited += 1;
      this.#peak = Math.max(this.#peak, trend.level);
    }
  }

  isFrozen(gap: number): boolean {
    const { trend } = this;
    if (this.#pushedSeconds < PATIENCE * Math.max(1, trend.resolution / 0.25)) return false;
    const still = Math.min(trend.sinceChange, 600);
    const wasRising = trend.rise(still + 120, still) >= Math.max(FROZEN.afterRise, 2 * trend.flicker);
    return wasRising || gap - this.#gapAtChange >= FROZEN.leftBehind;
  }

  isInTheAir(gap: number): boolean {
    const { level } = this.trend;
    // A probe in a still pipe cools like one in the air, until the flow has reached it again.
    if (this.#waited < PATIENCE || gap < IN_THE_AIR.gap || this.#flowSeconds < IN_THE_AIR.flowSeconds) return false;
    return this.#peak - level >= IN_THE_AIR.fall || level < COOLEST_MASH;
  }

  isCutOffFrom(source: Trend): boolean {
    const { trend } = this;
    const { seconds, pushedSeconds, sourceRise, dutyShare, fall } = CUT_OFF;
    const least = Math.max(fall, trend.flicker);
    if (this.#waited < pushedSeconds || trend.rise(seconds / 2) > -least || trend.rise(seconds, seconds / 2) > -least)
      return false;
    // After a pour, the cooler wort that was on its way still has to pass through the bed.
    if (wasPouredInto(trend, 900)) return false;
    const wasSteady = Math.abs(trend.rise(2 * seconds, seconds)) < 2 * TURN && trend.climb(2 * seconds) < 2 * TURN;
    const easedOff = source.duty(seconds) < dutyShare * source.duty(2 * seconds, seconds);
    return wasSteady && easedOff && source.rise(seconds) >= sourceRise && this.#flowSeconds >= seconds;
  }

  get isStarved(): boolean {
    const { seconds, fall } = STARVED;
    const [early, late] = [-this.trend.rise(seconds, seconds / 2), -this.trend.rise(seconds / 2)];
    return this.#starvedSeconds >= seconds && early >= fall && late >= 0.8 * early;
  }
}

/** A probe's name, its reading before any offset, and its reading. */
export interface PathReading {
  probe: string;
  raw: number;
  reading: number;
}

export interface PathMoment {
  /** The heated vessel's reading. */
  source: number | null;
  sourceTrend: Trend | undefined;
  /** The grain's. */
  target: number | null;
  /** Each is null if it is lost or not fitted. */
  wort: PathReading | null;
  grain: PathReading | null;
  /** The mash is being heated along the path, with the pump on. */
  pushing: boolean;
}

export class PathWatch {
  readonly #followers = new Map<string, Follower>();
  #coldSeconds = 0;
  #sampledAt: number | null = null;

  /** With `ownTun`, only the flow keeps the grain warm. */
  constructor(readonly ownTun: boolean) {}

  forget(): void {
    this.#followers.clear();
    this.#coldSeconds = 0;
  }

  /** Returns the probe that does not follow, if there is one. */
  update(nowMs: number, moment: PathMoment): PathReading | null {
    const seconds = Math.round((nowMs - (this.#sampledAt ??= nowMs)) / 1000);
    this.#sampledAt += 1000 * seconds;
    let failed: PathReading | null = null;
    for (let second = Math.min(seconds, PATIENCE); second > 0; second -= 1) failed = this.#sample(moment) ?? failed;
    return failed;
  }

  #sample({ source, sourceTrend, target, wort, grain, pushing }: PathMoment): PathReading | null {
    let before = pushing ? source : null;
    let failed: PathReading | null = null;
    for (const each of [wort, grain]) {
      if (each === null) continue;
      let follower = this.#followers.get(each.probe);
      if (follower === undefined) this.#followers.set(each.probe, (follower = new Follower(each.raw)));
      const gap = before === null ? null : before - each.reading;
      follower.update(each.raw, gap);
      if (gap === null) continue;
      const unfed = this.ownTun && (follower.isStarved || (sourceTrend && follower.isCutOffFrom(sourceTrend)));
      const frozen = (each === wort || (target ?? 0) - each.reading > BEYOND_A_STALL) && follower.isFrozen(gap);
      const strays = unfed || frozen || follower.isInTheAir(gap);
      if (strays || (each === wort && this.#isCold(follower, gap, grain && grain.reading - each.reading)))
        failed ??= each;
      before = each.reading;
    }
    return failed;
  }

  #isCold({ trend }: Follower, underSource: number, underGrain: number | null): boolean {
    const cold = Math.min(underSource, underGrain ?? 0) >= COLDER_THAN_BOTH.degrees && trend.rise(30) < TURN;
    this.#coldSeconds = cold ? this.#coldSeconds + 1 : 0;
    return this.#coldSeconds >= COLDER_THAN_BOTH.seconds;
  }
}

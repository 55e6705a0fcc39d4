import type { VesselDescription } from '../rig/description.js';
import { COOLEST_MASH, ROOM, type Check, type Moment, type Verdict } from './check.js';
import { isSpargedByTheJug } from './dead-element.js';
import { HeatTest } from './heat-test.js';
import type { HeatingRate } from './heating-rate.js';
import type { PowerLimitWatch } from './power-limit.js';
import { COARSE, PATIENCE, StallWatch, type Stall } from './stall.js';
import type { Trend } from './trend.js';

/** So many passed tests with no progress, about an hour, are a chiller against the heater or a kettle too weak. */
const MOST_TESTS = 8;
const MOST_FAILURES = 3;
const PROGRESS = 2;
/** °C of fall that no sparge gives, that none gives down to a cold reading, and that few give. */
const PLUNGE = { any: 40, toCold: 10, inTheAir: 12 };
/** A cold sparge takes the wort at most this share of the way to the room. A probe in the air goes further. */
const LARGEST_SPARGE = 0.42;
const SPARGE_SECONDS = { afterPrompt: 1800, afterTest: 900 };
/** Under a limited power, a test holds this long, unless the reading falls by so many °C after it. */
const BALANCE = { seconds: 1800, fall: 1.2 };
/** A bag hides a little heat for longer than any test lasts. It does not sink by so many °C meanwhile. */
const SUNK = { ample: 1, scant: 2.5 };
const SINKING_SECONDS = 900;
const AT_THE_STRIKE = 2.5;
/** A vessel that gains so many °C a second does not fall for this long under heat, unless it is poured into. */
const BRISK = 0.5 / 60;
const TURNED_SECONDS = 300;
/** After a test, the heat that comes back must show within this time. */
const REHEAT_SECONDS = 270;
/** Under this limit, a live reading may stand quite still. */
const TRICKLE = 0.5;

/** Checks that heat has an effect. Where a brewer or a limited power could explain a stall, it tests the heat first. */
export class NoRiseCheck implements Check {
  readonly alarm = 'no-rise';
  /** With the heat off, nothing can show whether it is mended. */
  readonly persists = false;
  readonly #trend: Trend;
  readonly #rate: HeatingRate;
  readonly #limit: PowerLimitWatch;
  readonly #stalls: StallWatch;
  #test: HeatTest | null = null;
  #passed = 0;
  #passedAt = 0;
  #sincePassed = Infinity;
  #wantedSeconds = 0;
  /** Times in a row that returning heat showed no effect. A cut that showed none counts double. */
  #failures = 0;
  /** The highest reading since a test was last passed, or the heat came back after a pause. */
  #stalledAt = 0;
  #secondHalf = (): boolean => false;

  constructor(trend: Trend, rate: HeatingRate, limit: PowerLimitWatch, vessel: VesselDescription) {
    this.#trend = trend;
    this.#rate = rate;
    this.#limit = limit;
    this.#stalls = new StallWatch(trend, vessel);
  }

  update(moment: Moment): Verdict {
    const trend = this.#trend;
    let stall = this.#stalls.update(moment) ?? (this.#hasTurnedDown(moment) ? 'stalled' : null);
    this.#sincePassed += 1;
    this.#wantedSeconds = moment.inUse && moment.shortfall > -1 ? this.#wantedSeconds + 1 : 0;
    if (this.#test !== null) return this.#follow(this.#test, { ...moment, mostPower: this.#test.mostPower });
    if (trend.level >= this.#passedAt + PROGRESS || moment.shortfall <= moment.tolerance || !moment.inUse) {
      this.#passed = this.#failures = 0;
    }
    if (moment.mostPower < 1) this.#passed = 0;
    if (this.#ignoresHeat(moment)) return 'fault';
    // After cold water, the reading may climb well without getting back to where it was.
    const climbs = this.#sincePassed < BALANCE.seconds && trend.rise(120) > PROGRESS / 2;
    if (climbs) this.#failures = 0;
    const anew = climbs || this.#sincePassed > BALANCE.seconds || this.#wantedSeconds < REHEAT_SECONDS;
    this.#stalledAt = anew ? trend.level : Math.max(this.#stalledAt, trend.level);
    if (this.#failsUnderHeat(moment)) {
      this.#failures += 1;
      if (this.#failures >= MOST_FAILURES && !this.#mayHideHeat(moment)) return 'fault';
      stall ??= 'stalled';
    } else if (stall === null || this.#isReheating(stall)) {
      return 'sound';
    }
    if (this.#isInBalance(stall, moment)) return 'sound';
    // A test that began just as the reading turned up would find nothing to bend.
    if (stall === 'stalled' && trend.rise(30) > Math.max(0.15, trend.flicker)) return 'sound';
    if (this.#isBeyondDoubt(stall, moment)) return 'fault';
    this.#test = new HeatTest(trend, this.#rate, moment.mostPower);
    return 'doubt';
  }

  #follow(test: HeatTest, moment: Moment): Verdict {
    const frozen = this.#trend.sinceChange >= PATIENCE && this.#isBeyondDoubt('frozen', moment);
    const passed = frozen ? false : test.update();
    if (passed === null) return 'doubt';
    this.#test = null;
    if (frozen || !(passed || this.#deservesHeat(moment, test))) return 'fault';
    if (passed) this.#stalledAt = this.#trend.level;
    else this.#failures += MOST_FAILURES - 1;
    this.#passed += 1;
    [this.#passedAt, this.#sincePassed, this.#secondHalf] = [this.#trend.level, 0, test.secondHalf()];
    this.#stalls.restart();
    return 'sound';
  }

  #isReheating(stall: Stall): boolean {
    return stall === 'stalled' && this.#sincePassed < REHEAT_SECONDS;
  }

  #failsUnderHeat({ boiling, mostPower }: Moment): boolean {
    if (this.#sincePassed !== REHEAT_SECONDS || boiling || this.#trend.duty(REHEAT_SECONDS) < 0.8 * mostPower)
      return false;
    const failed = this.#secondHalf();
    if (!failed) this.#failures = 0;
    return failed;
  }

  /** A sparge that ends just as the heat is cut hides the bend, and a limited power makes little of one. */
  #deservesHeat(moment: Moment, { weak }: HeatTest): boolean {
    const [trend, { sincePouring, mostPower }] = [this.#trend, moment];
    const [fall, spargeIsDue] = [-trend.rise(500), sincePouring < SPARGE_SECONDS.afterPrompt];
    const explained = Math.max(PLUNGE.inTheAir, spargeIsDue ? LARGEST_SPARGE * (trend.level + fall - ROOM) : 0);
    if (trend.sinceChange > 120 || fall > explained) return false;
    if (this.#failures > 0) return this.#mayHideHeat(moment);
    // Unasked, malt may have gone in just short of the target, and have cancelled the heat.
    const atTheStrike = !moment.mashing && moment.shortfall < AT_THE_STRIKE && trend.rise(900) > AT_THE_STRIKE;
    if (atTheStrike || isSpargedByTheJug(trend) || (weak && moment.mashing && moment.onlyProbe)) return true;
    return mostPower < 1 || spargeIsDue || this.#sincePassed < SPARGE_SECONDS.afterTest;
  }

  #mayHideHeat({ mostPower }: Moment): boolean {
    const { level } = this.#trend;
    return mostPower < 1 && level > this.#stalledAt - SUNK[this.#limit.suffices(mostPower, level) ? 'ample' : 'scant'];
  }

  /** For a quarter of an hour it only sank, under enough heat. Where it may be poured into, a test did not even bend that. */
  #ignoresHeat({ mostPower, mashing, sincePouring, boiling }: Moment): boolean {
    const [trend, third] = [this.#trend, SINKING_SECONDS / 3];
    if (boiling || this.#sincePassed >= SINKING_SECONDS || !this.#limit.suffices(mostPower, trend.level)) return false;
    if (
      this.#wantedSeconds < SINKING_SECONDS + REHEAT_SECONDS ||
      -trend.rise(SINKING_SECONDS) <= Math.max(0.5, trend.flicker)
    )
      return false;
    const duty = trend.duty(SINKING_SECONDS) / mostPower;
    if (duty < 0.5 || trend.duty(REHEAT_SECONDS) < 0.8 * mostPower) return false;
    const sinks = [0, third, 2 * third].every((ago) => -trend.rise(ago + third, ago) >= 0.15);
    if (mashing && sincePouring > SINKING_SECONDS && sinks && trend.climb(SINKING_SECONDS) < 0.15) return true;
    const wasCut = duty < 0.85 && this.#sincePassed >= REHEAT_SECONDS && this.#sincePassed < SINKING_SECONDS / 2;
    return wasCut && trend.crookedness(SINKING_SECONDS) < 0.15 + trend.resolution;
  }

  /** Where a flow carries the heat off, a dead element shows as a fall, which the wait would take for a top-up. */
  #hasTurnedDown({ shortfall, boiling, mostPower }: Moment): boolean {
    const trend = this.#trend;
    if (boiling || shortfall < 1 || trend.level < COOLEST_MASH || this.#sincePassed < PATIENCE) return false;
    if (trend.resolution > COARSE) return false;
    const hard = 0.8 * mostPower;
    if (trend.rise(TURNED_SECONDS) > -Math.max(0.2, trend.flicker) || trend.duty(TURNED_SECONDS / 2) < hard)
      return false;
    if (trend.duty(TURNED_SECONDS + 40, TURNED_SECONDS / 2) < hard) return false;
    const expected = (this.#rate.atFullPower ?? trend.climb(600) / 600) * mostPower;
    const [early, late] = [trend.slope(TURNED_SECONDS, TURNED_SECONDS / 2), trend.slope(TURNED_SECONDS / 2)];
    if (expected < BRISK || early > late || late < -0.4 * expected) return false;
    if (trend.climb(150) > Math.max(0.3, trend.flicker) || trend.climb(120) > 0.4 * 120 * expected) return false;
    if (trend.steepestFall(30, 150) > 30 * expected) return false;
    return Math.max(late, trend.slope(60)) < (trend.rise(TURNED_SECONDS) < -2 ? 0.4 : 0.15) * expected;
  }

  /** The limit leaves no more than the vessel loses, and a test has shown that. */
  #isInBalance(stall: Stall, { mostPower }: Moment): boolean {
    if (stall === 'frozen' || mostPower === 1 || this.#sincePassed > BALANCE.seconds) return false;
    return this.#trend.level > this.#passedAt - BALANCE.fall;
  }

  #isBeyondDoubt(stall: Stall, { mostPower }: Moment): boolean {
    const trend = this.#trend;
    if (stall === 'frozen') return mostPower >= TRICKLE;
    const fall = -trend.rise(600);
    if (this.#passed >= MOST_TESTS || fall > PLUNGE.any) return true;
    return trend.level < COOLEST_MASH && (mostPower >= TRICKLE || fall > PLUNGE.toCold);
  }
}

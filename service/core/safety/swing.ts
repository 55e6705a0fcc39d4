// A regulator holds dry metal at its target with bursts of heat too short to make it run away. What gives the metal
// away is the fall between them: left without heat it goes on down, where liquid or a bed of grain would stop it.
import { FASTEST_COOLING, ROOM, mayPour, type Moment, type Verdict } from './check.js';
import type { HeatingRate } from './heating-rate.js';
import type { Trend } from './trend.js';

/** A fall is first seen over the short span, and then followed over the long one. */
const SPAN_SECONDS = { short: 20, long: 40 };
/** °C a second. */
const SLOWEST_FALL = 0.6 * FASTEST_COOLING;
/** °C over the target, and how long after crossing it the reading may begin to fall. */
const LEAST_SWING = 0.5;
const SWING_SECONDS = 360;
/** After a run has ended, dry metal is falling within this long. */
const CREST_SECONDS = 75;
/** The heat that was holding the vessel is averaged over this long. */
const HOLDING_SECONDS = 360;
/** Grain follows the probe under it within about this long. */
const SOAK_SECONDS = 600;
/** °C that each fall must go beyond what could have stopped it, and how long it must last: a jug of cold water acts sooner. */
const FIRST_FALL = { beyond: 2.5, seconds: 60 };
const SECOND_FALL = { beyond: 2, seconds: 120 };
/** The second fall is spared this share of the rebound. Over grain it would have all but stopped by then. */
const SPARED = 0.25;
/** The share of its pace that a fall must keep. */
const KEPT_PACE = 0.75;
/** °C that the heat may add between the two falls, and how long it has for that. */
const REBOUND = 2;
const REBOUND_SECONDS = 180;
/** The share of that heat which has reached a slow probe by then. */
const ARRIVED = 1 / 4;
const TURN_SECONDS = 240;
/** °C a second at full power, which is what 3 kW does to the 2 L under a small malt pipe. */
const QUICKEST_WET = 20 / 60;
const TIMES_QUICKER = 3;
/** The share of either that starts a test. A swing is a rougher measure, and errs low. */
const WORTH_A_LOOK = 0.7;

type Phase = 'watching' | 'cresting' | 'falling' | 'rebounding' | 'turning' | 'falling again';

/** Follows a swing past the target down with the heat off, lets the heat raise it, and follows it down once more. */
export class SwingTest {
  readonly #trend: Trend;
  readonly #rate: HeatingRate;
  #phase: Phase = 'watching';
  #seconds = 0;
  /** The reading's mean of late, which is about as cold as grain beside the probe can be. */
  #soaked: number;
  #sinceAtTarget = Infinity;
  /** Since it went past the target. Infinity once it is under it again. */
  #sinceSwung = Infinity;
  /** The reading that this fall must get to. */
  #goal = 0;
  /** The steepest that this fall has been, for its warmth. */
  #pace = 0;
  /** The end of the first fall, and the seconds and the seconds of heat since. */
  readonly #first = { level: 0, fall: 0, pace: 0, since: 0, heat: 0 };
  #lowest = 0;

  constructor(trend: Trend, rate: HeatingRate) {
    this.#trend = trend;
    this.#rate = rate;
    this.#soaked = trend.level;
  }

  /** A run out of a rest may end just under the new target, and make no swing. */
  followRun(mostPower: number): void {
    if (this.#phase === 'watching' && this.#trend.duty(HOLDING_SECONDS) < 0.5 * mostPower) this.#enter('cresting');
  }

  update(moment: Moment): Verdict {
    const { excess } = moment;
    this.#soaked += (this.#trend.level - this.#soaked) / SOAK_SECONDS;
    if (excess === null) this.#sinceAtTarget = Infinity;
    else this.#sinceAtTarget = excess < LEAST_SWING / 2 ? 0 : this.#sinceAtTarget + 1;
    if (this.#phase === 'watching') return this.#watch(moment);

    this.#seconds += 1;
    this.#first.since += 1;
    this.#first.heat += this.#trend.duty(1);
    switch (this.#phase) {
      case 'cresting':
        if (this.#fallsLikeMetal(this.#seconds)) return this.#beginFall(this.#trend.level);
        return this.#seconds > CREST_SECONDS ? this.#enter('watching') : 'doubt';
      case 'falling':
        return this.#followFirstFall();
      case 'rebounding':
        return this.#followRebound();
      case 'turning':
        this.#goal = this.#lowest - SECOND_FALL.beyond + SPARED * (this.#trend.level - this.#lowest);
        if (this.#fallsFast()) return this.#enter('falling again');
        return this.#seconds > TURN_SECONDS ? this.#enter('watching') : 'doubt';
      case 'falling again':
        return this.#followSecondFall();
    }
  }

  #watch(moment: Moment): Verdict {
    const { excess } = moment;
    const trend = this.#trend;
    if (excess === null || excess < 0 || !moment.inUse || mayPour(moment)) {
      this.#sinceSwung = Infinity;
      return 'sound';
    }
    if (this.#sinceSwung < Infinity) this.#sinceSwung += 1;
    else if (excess > Math.max(LEAST_SWING, trend.flicker) && this.#sinceAtTarget < SWING_SECONDS) this.#sinceSwung = 0;
    if (this.#sinceSwung > SWING_SECONDS || !this.#fallsLikeMetal(this.#sinceSwung)) return 'sound';
    return this.#beginFall(trend.level - excess);
  }

  /** Little heat, up to `since` seconds ago, made up for a fast fall. A rise is not counted: it may have been poured in. */
  #fallsLikeMetal(since: number): boolean {
    if (!this.#fallsFast()) return false;
    const trend = this.#trend;
    const start = since + HOLDING_SECONDS;
    const gained = this.#fall(SPAN_SECONDS.short) * HOLDING_SECONDS + Math.min(0, trend.rise(start, since));
    const heat = trend.duty(start) * start;
    return this.#isTooQuick(gained, WORTH_A_LOOK * heat);
  }

  #beginFall(heldAt: number): Verdict {
    this.#goal = Math.min(this.#soaked, heldAt) - FIRST_FALL.beyond;
    return this.#enter('falling');
  }

  #followFirstFall(): Verdict {
    const { level } = this.#trend;
    if (this.#eases()) return this.#enter('watching');
    if (level > this.#goal || this.#seconds < FIRST_FALL.seconds) return 'doubt';
    const first = this.#first;
    first.level = this.#lowest = level;
    first.fall = this.#fall(SPAN_SECONDS.long);
    first.pace = this.#pace;
    first.since = first.heat = 0;
    return this.#enter('rebounding');
  }

  #followRebound(): Verdict {
    const { level } = this.#trend;
    this.#lowest = Math.min(this.#lowest, level);
    if (this.#seconds > REBOUND_SECONDS) return this.#enter('watching');
    if (level < this.#lowest + REBOUND) return 'sound';
    return this.#enter(this.#reboundedTooQuickly(ARRIVED) ? 'turning' : 'watching');
  }

  /** Metal cools the same way each time. What is poured in does not. */
  #followSecondFall(): Verdict {
    if (this.#eases()) return this.#enter('watching');
    if (this.#trend.level > this.#goal || this.#seconds < SECOND_FALL.seconds) return 'doubt';
    const first = this.#first;
    const alike = Math.min(first.pace, this.#pace) >= KEPT_PACE * Math.max(first.pace, this.#pace);
    first.fall = Math.min(first.fall, this.#fall(SPAN_SECONDS.long));
    this.#enter('watching');
    return alike && this.#reboundedTooQuickly(1) ? 'fault' : 'sound';
  }

  #enter(phase: Phase): Verdict {
    this.#phase = phase;
    this.#seconds = this.#pace = 0;
    this.#sinceSwung = Infinity;
    return phase === 'watching' || phase === 'rebounding' ? 'sound' : 'doubt';
  }

  /** °C a second, less what may be a step of the probe. */
  #fall(seconds: number): number {
    return (-this.#trend.rise(seconds) - this.#trend.flicker / 2) / seconds;
  }

  #fallsFast(): boolean {
    return this.#fall(SPAN_SECONDS.short) > SLOWEST_FALL;
  }

  /** It has slowed by more than its being nearer the room's temperature explains. */
  #eases(): boolean {
    const trend = this.#trend;
    const { long, short } = SPAN_SECONDS;
    const warmth = Math.max(1, trend.level - ROOM) ** 2;
    const fall = this.#fall(long);
    this.#pace = Math.max(this.#pace, fall / warmth);
    // Until then the long span reaches back over the top of the swing.
    if (this.#seconds < long - short) return false;
    return fall + trend.flicker / long < Math.max(SLOWEST_FALL, KEPT_PACE * this.#pace * warmth);
  }

  #reboundedTooQuickly(arrived: number): boolean {
    const { level, fall, since, heat } = this.#first;
    return this.#isTooQuick(this.#trend.level - level + fall * since, arrived * heat);
  }

  /** Whether so many seconds of heat gained more °C, before losses, than they can in this vessel when it is filled. */
  #isTooQuick(gained: number, heat: number): boolean {
    return heat > 0 && gained > heat * Math.max(QUICKEST_WET, TIMES_QUICKER * (this.#rate.atFullPower ?? 0));
  }
}

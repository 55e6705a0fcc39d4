import { HOTTEST_POUR, ROOM, mayPour, wasPouredInto, type Check, type Moment, type Verdict } from './check.js';
import type { HeatingRate } from './heating-rate.js';
import type { Trend } from './trend.js';

/** °C a second, somewhat under the slowest kettle's 0.3 °C a minute. */
const SLOWEST = 0.21 / 60;
/** The room itself warms water that is colder, so a little more is asked. */
const SLOWEST_WHEN_COLD = 0.28 / 60;
const FAST = 1 / 60;
const SPAN_SECONDS = 90;
const NEAR_BOIL = 80;
/** °C over the target, which is more than stored heat adds. */
const FAR_ABOVE = 3;
/** Ten minutes at more than this duty may have left much heat in a base or under a bag. */
const STORING = 0.25;
/** °C a second that a pour no longer gives after five minutes, however slowly it mixes in. */
const BEYOND_MIXING = 1.2 / 60;
/** A rise under this share of what one element has been seen to do may be stored heat, or a sparge. */
const WEAK = 0.55;
/** °C that a steady rise may come to: when it is weak, and when it eases or the brewer was asked to pour. */
const MOST_RISE = { weak: 7, pouring: 14 };
/** Time enough for a rise to end, if the contactor has cut what fed it. */
const OPEN_SECONDS = 180;
/** A rise that ended as the contactor opened, and came back once it closed, so many times over. */
const MOST_RETURNS = 2;
const RETURNS_WITHIN_SECONDS = 600;

/** No half minute rose much more than the rest, but for one step of the probe. Hot water poured in makes a bump. */
function risesEvenly(trend: Trend, seconds: number): boolean {
  let [steepest, largestStep] = [0, 0];
  for (let ago = 0; ago < seconds; ago += 1) {
    steepest = Math.max(steepest, trend.rise(ago + 30, ago));
    largestStep = Math.max(largestStep, trend.raw(ago) - trend.raw(ago + 1));
  }
  return steepest <= (1.4 * 30 * trend.rise(seconds)) / seconds + largestStep;
}

/** Three spans in a row rose, and the last as fast as any. Stored heat and a probe that is catching up both slow down. */
function risesSteadily(trend: Trend, span: number, rate: number): boolean {
  const late = trend.rise(span);
  if (late < rate * span || trend.sinceLeap < 3 * span + 30) return false;
  const middle = trend.rise(2 * span, span);
  const early = trend.rise(3 * span, 2 * span);
  if (middle < rate * span || early < 0.35 * rate * span) return false;
  // Whole minutes hold equal numbers of steps from a probe that is read every 20, 30 or 60 seconds.
  const minutes = 60 * Math.ceil(span / 60);
  if (trend.rise(minutes) < 0.9 * trend.rise(2 * minutes, minutes)) return false;
  if (late < 0.87 * middle || late < 0.8 * early) return false;
  // The first moments of a hot top-up must not make up for a rise that had slowed.
  if (trend.rise(span + 30, 30) < 0.8 * middle) return false;
  return early + middle + late >= 3.9 * trend.resolution && risesEvenly(trend, 2 * span);
}

/** At a rest, a slow kettle overshoots so gently that the controller takes minutes to withdraw the last of its heat. */
function outrunsController(trend: Trend, excess: number): boolean {
  return (
    excess >= Math.max(0.8, trend.rise(2 * SPAN_SECONDS)) &&
    trend.duty(120) < 0.15 &&
    // A stir brings up the heat from under a bag all at once.
    trend.rise(15) <= 1.5 * 15 * trend.slope(2 * SPAN_SECONDS) + trend.flicker &&
    trend.duty(120) <= trend.duty(3 * SPAN_SECONDS, 120) / 2 &&
    trend.rise(SPAN_SECONDS) >= 0.95 * trend.rise(2 * SPAN_SECONDS, SPAN_SECONDS) &&
    risesSteadily(trend, SPAN_SECONDS, SLOWEST)
  );
}

/** A bag that is often stirred shows a welded relay only in steps, which longer spans even out. */
function risesInFits(trend: Trend, excess: number): boolean {
  if (excess < FAR_ABOVE + 1 || trend.duty(600) > 0.05) return false;
  // Pours can fill the spans too. But a kettle stands still between them, which it cannot over a live element.
  for (let ago = 0; ago <= 360; ago += 20) if (trend.rise(ago + 240, ago) < 0.15) return false;
  if (trend.steepestRise(90, 600) > 0.7 * trend.rise(600)) return false;
  const [early, middle, late] = [trend.rise(900, 600), trend.rise(600, 300), trend.rise(300)];
  return early >= 0.5 && middle >= 300 * SLOWEST && late >= Math.max(300 * SLOWEST, 0.6 * middle, 0.6 * early);
}

/** Between two stirs of a bag, a welded relay shows only as a creep. That of stored heat, or of a pour, would be easing. */
function creepsUp(trend: Trend, excess: number): boolean {
  if (excess < FAR_ABOVE / 2 || trend.sinceHeat < 150 || trend.duty(480) > STORING || wasPouredInto(trend, 600))
    return false;
  const [early, late] = [trend.rise(150, 75), trend.rise(75)];
  const least = Math.max(0.15, 2 * trend.flicker);
  if (late > 75 * FAST || early < least / 2) return false;
  // A probe that cooled while the pump rested is only catching up.
  if (trend.steepestFall(60, 300) > least) return false;
  return late >= Math.max(least, 1.1 * early) && trend.steepestRise(20, 150) < 0.5 * late;
}

/** `excess` is how far the reading is above the target, or null without one. */
function isHeatingUnasked(trend: Trend, excess: number | null): boolean {
  const off = trend.sinceHeat;
  const slowest = Math.min(SLOWEST_WHEN_COLD, SLOWEST * (1 + Math.max(0, ROOM - trend.level) / 30));
  if (off >= 240 && risesSteadily(trend, SPAN_SECONDS, slowest)) return true;
  // A hot kettle gets to the boil, and stops rising, before the usual spans are full.
  if (off >= 160 && trend.level > NEAR_BOIL && risesSteadily(trend, 50, FAST)) return true;
  // A coarse probe needs longer to show enough steps.
  if (off >= 720 && risesSteadily(trend, 240, slowest)) return true;
  return excess !== null && (outrunsController(trend, excess) || risesInFits(trend, excess));
}

/**
 * Under a malt pipe or a bag, and in a tube, a welded relay gives no even rise. It does give one that goes on for
 * minutes, to well above the target. Returns its °C a second, leaving out a stir, or null.
 */
function climbsOn(trend: Trend, excess: number | null): number | null {
  if ((excess ?? trend.rise(300) - 1) < FAR_ABOVE || trend.duty(180) > 0.05 || trend.sinceLeap < 300) return null;
  for (let ago = 0; ago < 240; ago += 60) if (trend.rise(ago + 60, ago) < 60 * SLOWEST) return null;
  const isPour = Math.max(trend.rise(60), trend.rise(120, 60)) > 4 * trend.rise(180, 120);
  return isPour ? null : Math.min(...[0, 25, 50, 75].map((ago) => trend.rise(ago + 45, ago))) / 45;
}

export class StuckRelayCheck implements Check {
  readonly alarm = 'stuck-relay';
  readonly #trend: Trend;
  readonly #rate: HeatingRate;
  #from = 0;
  #returns = 0;
  #sinceSeen = Infinity;
  #sinceOpened = Infinity;
  /** °C a second when the contactor opened, and whether that rise has ended since. */
  #pace = 0;
  #ended = false;

  constructor(trend: Trend, rate: HeatingRate) {
    this.#trend = trend;
    this.#rate = rate;
  }

  get persists(): boolean {
    return this.#trend.rise(60) >= 60 * SLOWEST;
  }

  /** A rise that has another explanation opens the contactor for a while, and is a fault once it outgrows that. */
  update(moment: Moment): Verdict {
    const trend = this.#trend;
    this.#sinceSeen += 1;
    this.#sinceOpened += 1;
    if (this.#sinceOpened <= OPEN_SECONDS && trend.rise(45) < 45 * 0.4 * this.#pace) this.#ended = true;
    const open = this.#sinceOpened < OPEN_SECONDS && !this.#ended;
    const excess = moment.inUse ? moment.excess : null;
    const mayBeBag = moment.mashing && moment.onlyProbe && excess !== null;
    const steady = isHeatingUnasked(trend, excess) || (mayBeBag && creepsUp(trend, excess));
    const rate = this.#rate.ofOneElement;
    const climb = rate === null && moment.excess === null ? null : climbsOn(trend, moment.excess);
    const easing = !steady && climb !== null && this.#isEasing(climb);
    // A pour takes the reading far over its target while the ramp's heat is still coming up.
    const poured = climb !== null && climb < WEAK * (rate ?? 0) && wasPouredInto(trend, 600);
    const stored = trend.duty(600) > STORING && (easing || poured || trend.duty(300) > 0.02);
    if (!steady && (climb === null || stored || climb < Math.max(SLOWEST, moment.mashing ? 0 : WEAK * (rate ?? 0))))
      return open ? 'doubt' : 'sound';

    const isNew = this.#sinceSeen > RETURNS_WITHIN_SECONDS;
    const isBack = !isNew && this.#ended && this.#sinceSeen > SPAN_SECONDS;
    this.#sinceSeen = 0;
    if (isNew) [this.#from, this.#returns] = [trend.level - trend.rise(3 * SPAN_SECONDS), 0];
    if (isBack) this.#returns += 1;
    if (isNew || isBack) [this.#sinceOpened, this.#pace, this.#ended] = [0, trend.slope(SPAN_SECONDS), false];
    if (this.#returns >= MOST_RETURNS || trend.level > this.#explained(moment, easing, climb)) return 'fault';
    return open || isNew || isBack ? 'doubt' : 'sound';
  }

  /** As hot liquid does on its way to the probe. */
  #isEasing(climb: number): boolean {
    const trend = this.#trend;
    const strong = climb >= Math.max(BEYOND_MIXING, WEAK * (this.#rate.ofOneElement ?? 0));
    if (strong && trend.duty(300) < 0.1 && trend.rise(300, 240) >= 60 * SLOWEST) return false;
    return climb * SPAN_SECONDS < 0.87 * trend.rise(2 * SPAN_SECONDS, SPAN_SECONDS);
  }

  /** The highest reading that something other than the element could account for. */
  #explained(moment: Moment, easing: boolean, climb: number | null): number {
    const [{ fillsAt, mashing, excess }, pouring] = [moment, mayPour(moment)];
    const cooking = mashing && excess !== null && excess > FAR_ABOVE + (this.#trend.duty(600) > STORING ? 2 : 0);
    const pace = Math.min(this.#trend.slope(2 * SPAN_SECONDS), climb ?? Infinity);
    const weak = !cooking && pace < WEAK * (this.#rate.ofOneElement ?? 0);
    const poured = this.#from + (pouring || easing ? MOST_RISE.pouring : weak ? MOST_RISE.weak : -Infinity);
    // No pour gets a mash above that, but a thick base does after a short burst of heat.
    if (easing && this.#trend.duty(480) > STORING / 2) return poured;
    return Math.min(HOTTEST_POUR, Math.max(poured, fillsAt ?? -Infinity));
  }
}

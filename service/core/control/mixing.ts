// Tells from one probe whether a mash is still one body of liquid, by holding its rise against the water's.
import { STEP, steepLoss, steepWarmth } from './kettle.js';
import type { Water } from './kettle.js';
import type { Sample } from './step.js';

const SMOOTHING_SECONDS = 12;
/** The water is taken to answer with this share of its lag at the soonest, and twice that at the latest. */
const SOONEST = 0.6;
/** °C by which the reading must beat the soonest, or miss the latest, on top of twice its noise. */
const CLEARLY = { ahead: 0.25, short: 0.3 };
/** A slope above this share of the rate is a ramp. */
const RAMP = 0.12;
/** What the reading is ahead or short by fades with these time constants. */
const KEPT_SECONDS = { ramp: 600, rest: 40 };
const LOSS_SECONDS = 300;
const LAGGED_SECONDS = 120;
/** A ramp of this many °C without a falter shows a mixed mash. */
const PROOF = 3;
/** An infusion may leave the mash with no more than this share of the water's rate. */
const DILUTED = 0.4;

const toward = (value: number, goal: number, seconds: number): number => value + ((goal - value) * STEP) / seconds;

/** A slope, smoothed twice. */
class Trend {
  value = 0;
  #once = 0;

  note(slope: number): number {
    this.#once = toward(this.#once, slope, SMOOTHING_SECONDS);
    return (this.value = toward(this.value, this.#once, SMOOTHING_SECONDS));
  }
}

export class Mixing {
  /** The reading rises sooner than all the water could: the heater and the probe share a small part of it. */
  outruns = false;
  /** It is only gathering pace, long after it should have: the heat is gathering somewhere else. */
  trails = false;
  /** It has kept in step with the water through this ramp. */
  follows = false;

  readonly #water: Water;
  readonly #seen = new Trend();
  readonly #due = new Trend();
  #loss: number;
  #last: number;
  /** The power that would be showing in the water, at the soonest and at the latest. */
  #early = 0;
  #late = 0;
  #ahead = 0;
  #short = 0;
  #lagged = 0;
  #seenBefore = 0;
  /** The malt has only just gone in. */
  #sinceFall = 0;
  #trailingSeconds = 0;
  #dueRise = 0;
  #faltered = false;

  constructor(water: Water, reading: number) {
    this.#water = water;
    this.#last = reading;
    this.#loss = Math.max(steepLoss(water, reading), 0.05 * water.rate);
  }

  /** The way to this reading says nothing about the mash. */
  skipTo(reading: number): void {
    this.#last = reading;
    this.#sinceFall = this.#ahead = this.#short = 0;
  }

  /** A step's power, whether or not it has a reading. */
  heat(power: number): void {
    const seconds = SOONEST * this.#water.lag + STEP;
    this.#early = toward(this.#early, power, seconds);
    this.#late = toward(this.#late, this.#early, seconds);
  }

  note(reading: number, { spread, resting }: Sample): void {
    const { rate, rateDoubt, diluted, lag } = this.#water;
    const warmth = Math.max(0.1, steepWarmth(reading));
    const cooling = this.#loss * warmth;
    const rise = reading - this.#last;
    this.#last = reading;
    const soonest = (1 + rateDoubt) * rate * this.#early - cooling;
    const latest = (diluted ? DILUTED : 1 - rateDoubt) * rate * this.#late - cooling;
    const seen = this.#seen.note(rise / STEP);
    const due = this.#due.note(latest);

    // Cold malt or water holds the reading back too, but pulls it down first.
    const falling = seen < -2 * Math.abs(cooling) - 0.02 * rate - spread / SMOOTHING_SECONDS;
    this.#sinceFall = falling ? 0 : this.#sinceFall + STEP;
    const upset = this.#sinceFall < 3 * lag + 150;
    // At a rest, all the power goes to the room.
    const calm = resting && !upset && Math.abs(seen) < RAMP * rate;
    if (calm) this.#loss += (((due - seen) / warmth) * STEP) / LOSS_SECONDS;

    const [starting, ramping] = [soonest > RAMP * rate, due > RAMP * rate];
    const kept = 1 - STEP / (starting || ramping ? KEPT_SECONDS.ramp : KEPT_SECONDS.rest);
    this.#ahead = kept * this.#ahead + rise - STEP * soonest;
    this.#short = kept * this.#short - rise + STEP * latest;
    // Heat that was missing a moment ago, and now shows all at once, has been stirred up from under a bag.
    this.#lagged = Math.max(-this.#ahead, this.#lagged * (1 - STEP / LAGGED_SECONDS));
    this.outruns = starting && this.#early >= this.#late && this.#ahead > CLEARLY.ahead + 2 * spread + this.#lagged;

    if (upset) this.#short = 0;
    const short = ramping && this.#short > CLEARLY.short + 2 * spread && seen < due / 2;
    this.#trailingSeconds = short ? this.#trailingSeconds + STEP : 0;
    // A dead element or a frozen probe trails as well, but does not gather pace beyond what noise can fake.
    this.#seenBefore = toward(this.#seenBefore, seen, 40);
    this.trails = this.#trailingSeconds >= 10 && seen > Math.max(0.08 * due, spread / 20, this.#seenBefore);

    this.#dueRise = ramping ? this.#dueRise + STEP * due : 0;
    const astray =
      this.#short > CLEARLY.short + 2 * spread + 0.2 * this.#dueRise || (this.#dueRise > 1 && seen < due / 2);
    this.#faltered = ramping && (this.#faltered || upset || astray || this.#ahead > CLEARLY.ahead + 2 * spread);
    this.follows = this.#dueRise > PROOF && !this.#faltered;
  }
}

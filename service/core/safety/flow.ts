// A tube holds so little that its outlet leaps with every change of power, and runs away when the flow stops. With the
// heat off, a flow washes the heat out within seconds, while a still or dry tube keeps it.
import type { Check, Moment, Verdict } from './check.js';
import type { Trend } from './trend.js';

const SPAN_SECONDS = 10;
/** °C in a span that a steady power does not explain: at any power, and more at full power. */
const RISE = { least: 0.6, atFullPower: 0.4 };
/** °C in a span that a step to full power may add. A tube that has shown a larger step under flow is allowed more. */
const STEP = { usual: 7, most: 28, growth: 1.4, fadeSeconds: 1800, settleSeconds: 25 };
/** The pump gets this long to fill the tube, and longer while what it brings still moves the reading. */
const FILL = { seconds: 4, longest: 40, rise: 0.4 };
const HEAT_WITHIN_SECONDS = 15;
const MOVED_SECONDS = 12;
/** A look lasts longer if the liquid that comes in may be getting hotter, or the relay may be stuck. */
const LOOK_SECONDS = { usual: 40, longest: 120, welded: 400 };
/** °C. A smaller rise tells nothing either way, and does no harm. */
const LEAST_RISE = 1.5;
/** A still tube cools by less than this many °C in a span, and this share of its rise. */
const WASH = { least: 0.5, share: 0.04 };
/** °C that full power adds to a still tube before it is cut, at the very most. */
const MOST_RISE = 50;

interface Look {
  from: number;
  peak: number;
  seconds: number;
  /** The steepest fall in a span. */
  fall: number;
  afterStep: boolean;
  duty: number;
  fillsAt: number | null;
}

export class FlowCheck implements Check {
  readonly alarm = 'no-flow';
  readonly #trend: Trend;
  #look: Look | null = null;
  #settledDuty = 0;
  #step = STEP.usual;
  #pumpedSeconds = 0;
  #filled = false;
  #sinceExcused = Infinity;

  constructor(trend: Trend) {
    this.#trend = trend;
  }

  get persists(): boolean {
    return this.#rise(SPAN_SECONDS) > RISE.least + RISE.atFullPower;
  }

  update(moment: Moment): Verdict {
    const trend = this.#trend;
    this.#settledDuty += (trend.duty(SPAN_SECONDS) - this.#settledDuty) / STEP.settleSeconds;
    this.#step += (STEP.usual - this.#step) / STEP.fadeSeconds;
    this.#sinceExcused += 1;
    if (!this.#isFilled(moment)) {
      this.#look = null;
      return 'doubt';
    }
    if (this.#look !== null) return this.#follow(this.#look, moment);
    if (trend.sinceHeat > HEAT_WITHIN_SECONDS) return 'sound';

    const duty = Math.max(trend.duty(SPAN_SECONDS), trend.duty(15, 5), trend.duty(20, 10));
    const stepped = Math.max(0, duty - this.#settledDuty);
    const usual = Math.max(RISE.least + RISE.atFullPower * duty, 2 * trend.flicker);
    if (this.#rise(SPAN_SECONDS) <= usual + this.#step * stepped) return 'sound';
    this.#look = {
      from: Math.min(trend.raw(SPAN_SECONDS), trend.raw(2 * SPAN_SECONDS)),
      peak: trend.raw(0),
      seconds: 0,
      fall: 0,
      afterStep: stepped > 0.1,
      duty: trend.duty(40),
      fillsAt: moment.fillsAt,
    };
    return 'doubt';
  }

  #rise(seconds: number): number {
    return this.#trend.raw(0) - this.#trend.raw(seconds);
  }

  #isFilled({ pumping }: Moment): boolean {
    this.#pumpedSeconds = pumping ? this.#pumpedSeconds + 1 : 0;
    const settled =
      this.#pumpedSeconds >= FILL.seconds && this.#rise(FILL.seconds) <= Math.max(FILL.rise, this.#trend.flicker);
    return (this.#filled = pumping && (this.#filled || settled || this.#pumpedSeconds >= FILL.longest));
  }

  #follow(look: Look, { fillsAt }: Moment): Verdict {
    const now = this.#trend.raw(0);
    look.seconds += 1;
    look.peak = Math.max(look.peak, now);
    look.fall = Math.max(look.fall, -this.#rise(SPAN_SECONDS));
    const rise = look.peak - look.from;
    const washing = look.fall >= WASH.least + WASH.share * rise;
    if (washing && look.peak - now >= 0.4 * rise) {
      if (look.afterStep) this.#step = Math.min(STEP.most, STEP.growth * this.#step);
      return this.#end('sound');
    }
    // No tube warms in one step and then not at all: the probe was moved.
    const { sinceChange } = this.#trend;
    if (sinceChange >= MOVED_SECONDS && this.#rise(sinceChange + 1) >= 0.9 * rise) return this.#end('sound');
    // It has only caught up with the tun, as after a pour or when the pump starts.
    if (fillsAt !== null && look.from < fillsAt - LEAST_RISE && now <= fillsAt && !this.persists)
      return this.#end('sound');
    if (look.seconds < LOOK_SECONDS.usual) return 'doubt';
    const tunWarms = fillsAt !== null && fillsAt - (look.fillsAt ?? fillsAt) > LEAST_RISE;
    if (look.seconds < LOOK_SECONDS.longest && (washing || tunWarms || this.#rise(SPAN_SECONDS) > RISE.least))
      return 'doubt';
    // A still tube cools a little. One that stays up may have a welded relay, and that check is given its time.
    if (look.duty < 0.9 && look.peak - now < 0.3 && rise >= 2 * LEAST_RISE && look.seconds < LOOK_SECONDS.welded)
      return 'doubt';
    if (rise < LEAST_RISE) return this.#end('sound');
    // With no probe in the tun, a rise beyond the heat that was given is taken for a pour, but only once.
    if (fillsAt !== null || rise <= MOST_RISE * look.duty || this.#sinceExcused < STEP.fadeSeconds / 2)
      return this.#end('fault');
    this.#sinceExcused = 0;
    return this.#end('sound');
  }

  #end(verdict: Verdict): Verdict {
    this.#look = null;
    return verdict;
  }
}

// The outer loop: what the heated vessel must be held at, for the grain to get to its target and stay there.
//
// Heat cannot be taken back, so the vessel may run only as far ahead as the grain can still absorb. That is a
// balance of heat, whatever the flow, so there is no gain to set.
import type { Plan } from '../rig/plan.js';
import { Bed } from './bed.js';
import { LONGEST_GAP_SECONDS, STEP } from './kettle.js';
import { clamp } from './pid.js';

/** The far end of a mash path. A probe that is lost or not fitted reads null. */
export interface Downstream {
  /** The wort on its way to the grain. Without a coil, that is the heated vessel's own reading. */
  wort: number | null;
  grain: number | null;
  /** °C by which the wort may pass the target. */
  maxDifference: number;
}

export interface CascadeInput {
  /** Since the last call. */
  seconds: number;
  /** The grain's. Null while no heat is wanted. */
  target: number | null;
  /** Of the heated vessel. */
  reading: number | null;
  /** Whether the pump runs. */
  mixing: boolean;
  malt?: Plan['malt'];
  control: { tolerance: number };
}

/** Heat gets to a probe in the bed late: the mean of the grain is already this share of the way to the wort. */
const MEAN_LEADS = 0.32;
/** °C that the vessel runs ahead for each °C that the grain lacks: what the room takes meanwhile, and the most. */
const LEAD = { forLosses: 0.5, most: 1.2 };
/** The top of a bed is warmer than its probe by the drop, so the probe is held a little low: a share, and at most °C. */
const SHY = { share: 0.1, most: 0.15 };
/** °C kept back from `maxDifference`, for the inner loop's errors. */
const RESERVE = 0.1;
const SMOOTHING_SECONDS = { readings: 4, coil: 10 };
const HAND_OVER_SECONDS = 90;
/** After a shorter gap, such as a rest of the pump, the bed is taken to have kept its shape. */
const BED_KEEPS_SECONDS = 300;
/** Soon after the malt, the grain reads so many °C under its own recent mean. */
const WETTING = { withinSeconds: 300, fall: 0.2, overSeconds: 15 };
/** A tank is never asked to go above this, or above the target if that is higher. Its ceiling is 90 °C. */
const HOTTEST_TANK = 87;

export class Cascade {
  /** The wort is wanted as far above the target as it may be. */
  limited = false;
  /** The mean of the grain. Null without its probe. */
  mean: number | null = null;

  readonly #bed = new Bed();
  #unwatchedSeconds = Infinity;
  #unlearntSeconds = 0;
  #sinceMalt = Infinity;
  #recentGrain = 0;
  #source = 0;
  #grain = 0;
  /** °C between a tank and the wort that leaves its coil. */
  #coilGap = 0;
  /** °C above the target at which the wort is wanted. */
  #lift = 0;

  /** Seconds by which the grain's probe follows the heated vessel. */
  get delay(): number {
    return this.#bed.delay;
  }

  /** The heated vessel's target. `grainShare` is the grain's heat capacity, as a multiple of that vessel's. */
  update(input: CascadeInput, downstream: Downstream, grainShare: number): number | null {
    const { seconds, target } = input;
    this.#watch(input, downstream);
    const gap = this.#believedGap(downstream);
    this.limited = false;
    if (target === null || this.mean === null) {
      // While the malt is awaited, what kept the water at the strike goes on doing so.
      const awaited = target !== null && input.malt === 'going-in' && downstream.grain !== null;
      const lift = awaited ? clamp(this.#bed.dropAt(target) - gap, 0, downstream.maxDifference) : 0;
      this.#lift = lift + (this.#lift - lift) * Math.exp(-seconds / (awaited ? 10 : HAND_OVER_SECONDS));
    } else {
      const drop = this.#bed.dropAt(target) - gap;
      const shy = clamp(SHY.share * drop, 0, Math.min(SHY.most, input.control.tolerance / 2));
      const lead = Math.min(LEAD.most, grainShare + LEAD.forLosses);
      const wanted = drop - shy + lead * (target - shy - this.mean);
      const most = Math.max(0, downstream.maxDifference - RESERVE);
      this.limited = wanted >= most;
      this.#lift = clamp(wanted, -downstream.maxDifference, most);
    }
    if (target === null) return null;
    const wort = target + this.#lift;
    return Math.min(wort + gap, Math.max(HOTTEST_TANK, gap > 0 ? target : wort));
  }

  /** A coil that passes no heat, as with a blocked pump, is no reason for a hotter tank. */
  #believedGap({ wort, grain, maxDifference }: Downstream): number {
    const most = wort === null || grain === null ? maxDifference : 0.5 + 1.5 * Math.max(0, wort - grain);
    return clamp(this.#coilGap, 0, most);
  }

  /** The heat that malt takes up after the prompt has been answered must not be learnt as a loss on the way. */
  #isWetting(seconds: number, malt: CascadeInput['malt'], grain: number | null): boolean {
    this.#sinceMalt = malt === 'going-in' ? 0 : this.#sinceMalt + seconds;
    if (grain === null) return false;
    this.#recentGrain += (grain - this.#recentGrain) * Math.min(1, seconds / WETTING.overSeconds);
    return this.#sinceMalt < WETTING.withinSeconds && this.#recentGrain - grain > WETTING.fall;
  }

  #watch({ seconds, reading, mixing, malt }: CascadeInput, { wort, grain }: Downstream): void {
    const gap = reading === null || wort === null || !mixing ? 0 : reading - wort;
    this.#coilGap += (gap - this.#coilGap) * Math.min(1, seconds / SMOOTHING_SECONDS.coil);
    const isWetting = this.#isWetting(seconds, malt, grain);
    if (reading === null || grain === null || !mixing || malt === 'going-in') {
      this.#unwatchedSeconds += malt === 'going-in' ? Infinity : seconds;
      this.mean = null;
      return;
    }
    if (this.#unwatchedSeconds > BED_KEEPS_SECONDS || isWetting) this.#bed.restart(grain);
    else if (this.#unwatchedSeconds > 0) this.#bed.shift(grain - this.#grain);
    const share = Math.min(1, (seconds + this.#unwatchedSeconds) / SMOOTHING_SECONDS.readings);
    this.#unwatchedSeconds = 0;
    this.#source += share * (reading - this.#source);
    this.#grain += share * (grain - this.#grain);
    this.#unlearntSeconds += Math.min(seconds, LONGEST_GAP_SECONDS);
    for (; this.#unlearntSeconds >= STEP; this.#unlearntSeconds -= STEP) this.#bed.learn(reading, grain);
    this.mean = this.#grain + MEAN_LEADS * (this.#source - this.#grain - this.#bed.drop);
  }
}

// Near the target, a frozen reading looks like a well-held rest, and either control law would slowly cook the mash.
import type { Observer } from './observer.js';

/** °C under the target. Further down, the power goes up instead, until the reading moves or safety steps in. */
const NEAR = 0.3;
/** °C of heat beyond holding that a live reading cannot hide, on top of two of its steps. */
const UNMISSABLE = 0.5;
/**
 * The holding power is only an estimate, so it fades: a mash had better cool than cook. The longer the kettle had
 * been held, the better the estimate and the longer this time constant.
 */
const fadeSeconds = (heldSeconds: number): number => Math.min(7200, 1500 + 6 * heldSeconds);
const LEAST_STILL_SECONDS = 20;
/** This long into the limit, a live reading would have shown a surplus of heat, and the want of it. */
const SHOWN_AFTER_SECONDS = { surplus: 200, want: 480 };

/** Limits the heat that is given to a reading which does not move at all. */
export class Stillness {
  seconds = 0;
  /** The most duty allowed. */
  limit = 1;
  /** The kettle as it was known when the reading last moved. */
  #rate = 0;
  #holding = 0;
  #wasSteady = false;
  #heldSeconds = 0;
  /** Seconds of full power beyond holding, and beyond the fading allowance. */
  #surplus = 0;
  #overAllowance = 0;
  #unmissable = Infinity;
  /** A probe with large steps takes longer to show anything. */
  #coarseness = 1;
  #spent = false;
  #limitedSeconds = 0;

  get suspect(): boolean {
    return this.#limitedSeconds >= SHOWN_AFTER_SECONDS.want * this.#coarseness;
  }

  /** A well-known kettle was given heat that must have shown by now. */
  get unheeded(): boolean {
    const due = this.#limitedSeconds >= SHOWN_AFTER_SECONDS.surplus * this.#coarseness;
    return due && this.#wasSteady && this.#surplus * this.#rate >= this.#unmissable / 2;
  }

  /** `error` is how far the reading is under the target, or null while it is not regulated. */
  update(observer: Observer, seconds: number, delivered: number, moved: boolean, error: number | null): void {
    if (moved) {
      const { rate, holding, knownHolding, steady } = observer;
      // Just after dough-in, the model takes the malt for a loss.
      [this.#rate, this.#holding, this.#wasSteady] = [rate, Math.min(holding, knownHolding ?? 1), steady];
      this.#heldSeconds = Math.abs(error ?? 0) <= 2 * NEAR ? this.#heldSeconds + this.seconds + seconds : 0;
      this.#unmissable = UNMISSABLE + 2 * observer.resolution;
      this.#coarseness = Math.max(1, observer.resolution / 0.125);
      this.seconds = this.#surplus = this.#overAllowance = 0;
      this.#spent = false;
    } else {
      this.seconds += seconds;
    }
    const allowance = this.#holding * Math.exp(-this.seconds / fadeSeconds(this.#heldSeconds));
    if (error !== null) {
      this.#surplus += (delivered - this.#holding) * seconds;
      this.#overAllowance += (delivered - allowance) * seconds;
    }
    this.#spent ||= this.seconds >= LEAST_STILL_SECONDS && this.#overAllowance * this.#rate >= this.#unmissable;
    this.limit = this.#spent && error !== null && error <= NEAR ? allowance : 1;
    this.#limitedSeconds = this.limit < 1 ? this.#limitedSeconds + seconds : 0;
  }
}

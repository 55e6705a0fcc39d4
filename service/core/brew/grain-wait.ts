import type { Observation } from './activity.js';

const LONGEST_SOAK_SECONDS = 15 * 60;
const STALL = { degrees: 0.1, seconds: 10 * 60 };
/** Evens out a probe's steps, which are nearly as large as the gain that is looked for. */
const SMOOTHING_SECONDS = 30;

/** Decides how long a step waits for the grain, which lags behind the wort. Neither kind of wait is without an end. */
export class GrainWait {
  /** The probe has arrived, and the timer waits for the grain. */
  soaking = false;
  #soakedSeconds = 0;
  #smoothed: number | null = null;
  #best = -Infinity;
  #stalledSeconds = 0;

  update(
    observation: Observation,
    arrived: boolean,
    mayWait: boolean,
  ): 'wait' | 'arrived' | 'grain-slow' | 'grain-stalled' {
    // Once begun, the wait counts on through a reading that dips, as when the mash is stirred.
    if (this.soaking) this.#soakedSeconds += observation.seconds;
    if (!arrived) return this.#hasStalled(observation) ? 'grain-stalled' : 'wait';
    this.soaking = mayWait && observation.soaking;
    if (!this.soaking) return 'arrived';
    return this.#soakedSeconds >= LONGEST_SOAK_SECONDS ? 'grain-slow' : 'wait';
  }

  #hasStalled({ reading, seconds, limited }: Observation): boolean {
    if (reading === null) return false;
    const before = this.#smoothed ?? reading;
    const smoothed = (this.#smoothed = before + (reading - before) * Math.min(1, seconds / SMOOTHING_SECONDS));
    if (smoothed >= this.#best + STALL.degrees || smoothed < this.#best - 5 * STALL.degrees)
      [this.#best, this.#stalledSeconds] = [smoothed, 0];
    else if (limited) this.#stalledSeconds += seconds;
    if (this.#stalledSeconds < STALL.seconds) return false;
    this.#stalledSeconds = 0;
    return true;
  }
}

// How far a probe's readings can be trusted.

/** °C between the readings of a 9-bit probe. */
const COARSEST_STEP = 0.5;

export class ProbeNoise {
  /** The smallest change that the probe has shown. */
  resolution = COARSEST_STEP;
  /** From how unevenly the steps follow each other. */
  #jitter = 0;
  #lastMean = 0;
  #lastRise = 0;

  noteChange(change: number): void {
    if (change > 0) this.resolution = Math.min(this.resolution, change);
  }

  forgetResolution(): void {
    this.resolution = COARSEST_STEP;
  }

  /** The way to this reading says nothing about the noise. */
  skipTo(reading: number): void {
    this.#lastMean = reading;
    this.#lastRise = 0;
  }

  /** Takes a step's mean reading, and returns its variance. */
  measure(mean: number): number {
    const rise = mean - this.#lastMean;
    const sample = (rise - this.#lastRise) ** 2 / 6;
    // Limited, so that a sudden real change does not pass for noise.
    this.#jitter += 0.03 * (Math.min(sample, 10 * this.#jitter + 0.001) - this.#jitter);
    this.#lastMean = mean;
    this.#lastRise = rise;
    return Math.max(0.02 ** 2, 1.5 * this.#jitter, (0.5 * this.resolution) ** 2);
  }
}

// How far a probe's readings can be trusted.

/** °C between the readings of a 9-bit probe. */
const COARSEST_STEP = 0.5;
/** Eddies are sought in the means of this many steps, which is about as long as one lasts. */
const BLOCK = 5;
/** An eddy stays for many readings. Together they tell as little as if each had this many times its variance. */
const EDDY_WEIGHT = 12;
/** °C of slow noise that is no more than a still probe's own. */
const CALM = 0.02;

/** The slow noise of warm water rising past a probe. Taken reading by reading, it would pass for the kettle's doing. */
class Eddies {
  /** At full power. */
  variance = 0;
  /** Of the last half minute or so. */
  power = 0;
  #powerBefore = 0;
  #steps = 0;
  #sum = 0;
  #blocks: [number, number, number] = [0, 0, 0];
  #evenBlocks = 0;
  #samples = 0;

  interrupt(): void {
    this.#steps = this.#sum = this.#evenBlocks = 0;
  }

  /** Under even power a kettle's course is smooth, so whatever bends it to and fro is noise. */
  note(mean: number, power: number): void {
    this.power += (power - this.power) / 15;
    this.#sum += mean;
    if (++this.#steps < BLOCK) return;
    const [first, second, third] = this.#blocks;
    const block = this.#sum / BLOCK;
    this.#blocks = [second, third, block];
    this.#steps = this.#sum = 0;
    this.#evenBlocks = this.power > 0.3 && Math.abs(this.power - this.#powerBefore) < 0.04 ? this.#evenBlocks + 1 : 0;
    this.#powerBefore = this.power;
    if (this.#evenBlocks < 5) return;
    const sample = (block - 3 * third + 3 * second - first) ** 2 / 6 / this.power;
    this.#samples = Math.min(this.#samples + 1, 60);
    this.variance += (Math.min(sample, 8 * this.variance + 0.01) - this.variance) / (this.#samples + 2);
  }
}

export class ProbeNoise {
  /** The smallest change that the probe has shown. */
  resolution = COARSEST_STEP;
  readonly #eddies = new Eddies();
  /** From how unevenly the steps follow each other. */
  #jitter = 0;
  #lastMean = 0;
  #lastRise = 0;

  /** The standard deviation of a step's mean reading. */
  get spread(): number {
    return Math.sqrt(Math.max(this.#jitter, this.resolution ** 2 / 12) + this.#eddies.variance * this.#eddies.power);
  }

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
    this.#eddies.interrupt();
  }

  /** Takes a step's mean reading and power, and returns the variance that a filter should give that reading. */
  measure(mean: number, power: number): number {
    const rise = mean - this.#lastMean;
    const sample = (rise - this.#lastRise) ** 2 / 6;
    // Limited, so that a sudden real change does not pass for noise.
    this.#jitter += 0.03 * (Math.min(sample, 10 * this.#jitter + 0.001) - this.#jitter);
    this.#lastMean = mean;
    this.#lastRise = rise;

    const eddies = this.#eddies;
    eddies.note(mean, power);
    const slow = (eddies.variance - CALM ** 2 - this.resolution ** 2 / 12) * (0.3 + 0.7 * eddies.power);
    return Math.max(0.02 ** 2, 1.5 * this.#jitter, (0.5 * this.resolution) ** 2, EDDY_WEIGHT * slow);
  }
}

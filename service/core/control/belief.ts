// The arithmetic of a Kalman filter, which knows nothing of kettles. Nothing here allocates once it is built.
// In real time it runs unoptimised, where every call and every product costs: so the inner loops do without `at`.

/** Reads an index that is known to be in range. */
export const at = (values: Float64Array, index: number): number => values[index] as number;

/**
 * The best guess at some unknowns, and how their errors go together. Unknown 0 is the one that is measured.
 * A `row` has a factor for each unknown, and stands for the sum of their products.
 */
export class Belief {
  readonly mean: Float64Array;
  readonly #size: number;
  readonly #covariance: Float64Array;
  /** How each unknown goes together with the last row that was asked about. */
  readonly #product: Float64Array;
  readonly #nothing: Float64Array;

  constructor(size: number) {
    this.#size = size;
    this.mean = new Float64Array(size);
    this.#covariance = new Float64Array(size * size);
    this.#product = new Float64Array(size);
    this.#nothing = new Float64Array(size);
  }

  variance(index: number): number {
    return at(this.#covariance, index * (this.#size + 1));
  }

  meanOf(row: Float64Array): number {
    const size = this.#size;
    const x = this.mean;
    let sum = 0;
    for (let i = 0; i < size; i++) sum += (row[i] as number) * (x[i] as number);
    return sum;
  }

  varianceOf(row: Float64Array): number {
    const size = this.#size;
    const p = this.#covariance;
    const product = this.#product;
    let variance = 0;
    for (let i = 0, cell = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += (p[cell++] as number) * (row[j] as number);
      product[i] = sum;
      variance += sum * (row[i] as number);
    }
    return variance;
  }

  /** Sets an unknown afresh, with this standard deviation and no tie to the others. */
  set(index: number, value: number, spread = 0): void {
    const size = this.#size;
    for (let i = 0; i < size; i++) this.#covariance[index * size + i] = this.#covariance[i * size + index] = 0;
    this.mean[index] = value;
    this.widen(index, spread);
  }

  scale(index: number, factor: number): void {
    const size = this.#size;
    const p = this.#covariance;
    this.mean[index] = at(this.mean, index) * factor;
    for (let i = 0; i < size; i++) {
      p[index * size + i] = (p[index * size + i] as number) * factor;
      p[i * size + index] = (p[i * size + index] as number) * factor;
    }
  }

  /** An unknown may have changed, with this standard deviation. */
  widen(index: number, spread: number): void {
    const cell = index * (this.#size + 1);
    const p = this.#covariance;
    p[cell] = (p[cell] as number) + spread * spread;
  }

  /** The unknowns from `first` to `last` may all have changed by the same share. */
  widenTogether(first: number, last: number, share: number): void {
    const size = this.#size;
    const p = this.#covariance;
    const x = this.mean;
    for (let i = first; i <= last; i++) {
      const scaled = share * share * (x[i] as number);
      for (let j = first; j <= last; j++) p[i * size + j] = (p[i * size + j] as number) + scaled * (x[j] as number);
    }
  }

  /** The measured unknown becomes `row`. */
  advance(row: Float64Array): void {
    const size = this.#size;
    const p = this.#covariance;
    const variance = this.varianceOf(row);
    for (let i = 0; i < size; i++) p[i] = p[i * size] = this.#product[i] as number;
    p[0] = variance;
    this.mean[0] = this.meanOf(row);
  }

  /**
   * Learns from a measurement whose variance is `noise`, and returns the logarithm of how likely it was.
   * Each unknown forgoes its `withheld` share of the correction, and stays that much more in doubt.
   */
  measure(value: number, noise: number, withheld = this.#nothing): number {
    const size = this.#size;
    const x = this.mean;
    const p = this.#covariance;
    const product = this.#product;
    const error = value - at(x, 0);
    const variance = at(p, 0) + noise;
    for (let i = 0; i < size; i++) product[i] = p[i] as number;
    for (let i = 0; i < size; i++) {
      const gain = (product[i] as number) / variance;
      const forgone = withheld[i] as number;
      const learnsAll = forgone === 0;
      x[i] = (x[i] as number) + gain * error * (1 - forgone);
      for (let j = i; j < size; j++) {
        const whole = gain * (product[j] as number);
        const learnt = learnsAll ? whole : whole * (1 - forgone * (withheld[j] as number));
        p[j * size + i] = p[i * size + j] = (p[i * size + j] as number) - learnt;
      }
    }
    return -0.5 * ((error * error) / variance + Math.log(variance));
  }
}

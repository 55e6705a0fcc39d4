// The arithmetic of a Kalman filter, which knows nothing of kettles. Nothing here allocates once it is built.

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
    let sum = 0;
    for (let i = 0; i < this.#size; i++) sum += at(row, i) * at(this.mean, i);
    return sum;
  }

  varianceOf(row: Float64Array): number {
    const size = this.#size;
    const p = this.#covariance;
    let variance = 0;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += at(p, i * size + j) * at(row, j);
      this.#product[i] = sum;
      variance += sum * at(row, i);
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
      p[index * size + i] = at(p, index * size + i) * factor;
      p[i * size + index] = at(p, i * size + index) * factor;
    }
  }

  /** An unknown may have changed, with this standard deviation. */
  widen(index: number, spread: number): void {
    this.#covariance[index * (this.#size + 1)] = this.variance(index) + spread * spread;
  }

  /** The unknowns from `first` to `last` may all have changed by the same share. */
  widenTogether(first: number, last: number, share: number): void {
    const size = this.#size;
    const p = this.#covariance;
    for (let i = first; i <= last; i++) {
      const scaled = share * share * at(this.mean, i);
      for (let j = first; j <= last; j++) p[i * size + j] = at(p, i * size + j) + scaled * at(this.mean, j);
    }
  }

  /** The measured unknown becomes `row`. */
  advance(row: Float64Array): void {
    const size = this.#size;
    const p = this.#covariance;
    const variance = this.varianceOf(row);
    for (let i = 0; i < size; i++) p[i] = p[i * size] = at(this.#product, i);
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
    for (let i = 0; i < size; i++) product[i] = at(p, i);
    for (let i = 0; i < size; i++) {
      const gain = at(product, i) / variance;
      x[i] = at(x, i) + gain * error * (1 - at(withheld, i));
      for (let j = i; j < size; j++) {
        const learnt = gain * at(product, j) * (1 - at(withheld, i) * at(withheld, j));
        p[j * size + i] = p[i * size + j] = at(p, i * size + j) - learnt;
      }
    }
    return -0.5 * ((error * error) / variance + Math.log(variance));
  }
}

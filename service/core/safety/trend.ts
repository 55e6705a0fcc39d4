export const KEPT_SECONDS = 1024;
const SMOOTHING = 1 / 6;
/** No kettle moves this far in one step, even when it is read only once a minute: the probe was moved. */
const LEAP = 8;
const FINEST_STEP = 1 / 16;

/** One vessel's recent readings and heat, a sample a second. Times are in seconds before now. */
export class Trend {
  readonly #raw = new Float64Array(KEPT_SECONDS);
  readonly #smooth = new Float64Array(KEPT_SECONDS);
  readonly #onTotal = new Float64Array(KEPT_SECONDS);
  #head = 0;
  #smallestStep = Infinity;
  sinceHeat = Infinity;
  sinceChange = 0;
  sinceLeap = 0;

  /** What came before the first reading counts as level and unheated. */
  constructor(first: number) {
    this.#raw.fill(first);
    this.#smooth.fill(first);
  }

  /** `on` is the share of this second for which the heater was on. */
  add(reading: number, on: number): void {
    const step = Math.abs(reading - this.raw(0));
    const smooth = this.level + (reading - this.level) * SMOOTHING;
    const onTotal = this.#at(this.#onTotal, 0) + on;
    this.#head = (this.#head + 1) % KEPT_SECONDS;
    this.#raw[this.#head] = reading;
    this.#smooth[this.#head] = smooth;
    this.#onTotal[this.#head] = onTotal;
    this.sinceHeat = on > 0 ? 0 : this.sinceHeat + 1;
    this.sinceChange = step > 0 ? 0 : this.sinceChange + 1;
    this.sinceLeap = step > LEAP ? 0 : this.sinceLeap + 1;
    if (step > 0) this.#smallestStep = Math.min(this.#smallestStep, step);
  }

  /** The reading with its noise smoothed away. */
  get level(): number {
    return this.#at(this.#smooth, 0);
  }

  /** The size of the probe's steps, as far as it has shown them. */
  get resolution(): number {
    return this.#smallestStep > 1 ? FINEST_STEP : this.#smallestStep;
  }

  raw(ago: number): number {
    return this.#at(this.#raw, ago);
  }

  rise(from: number, to = 0): number {
    return this.#at(this.#smooth, to) - this.#at(this.#smooth, from);
  }

  /** The largest rise within the last `seconds`, whatever fell before or after it. */
  climb(seconds: number): number {
    let [lowest, largest] = [Infinity, 0];
    for (let ago = seconds; ago >= 0; ago -= 10) {
      const level = this.#at(this.#smooth, ago);
      lowest = Math.min(lowest, level);
      largest = Math.max(largest, level - lowest);
    }
    return largest;
  }

  /** The largest fall over any `span` within the last `seconds`. */
  steepestFall(span: number, seconds: number): number {
    return this.#steepest(-1, span, seconds);
  }

  steepestRise(span: number, seconds: number): number {
    return this.#steepest(1, span, seconds);
  }

  /** How far the readings of the last `seconds` stray from one straight line. */
  crookedness(seconds: number): number {
    const slope = this.slope(seconds);
    let [lowest, highest] = [Infinity, -Infinity];
    for (let ago = 0; ago <= seconds; ago += 10) {
      const levelled = this.#at(this.#smooth, ago) + slope * ago;
      [lowest, highest] = [Math.min(lowest, levelled), Math.max(highest, levelled)];
    }
    return highest - lowest;
  }

  /** The least-squares slope of the readings, in °C a second. */
  slope(from: number, to = 0): number {
    const [middle, count] = [(from + to) / 2, from - to + 1];
    let sum = 0;
    for (let ago = to; ago <= from; ago += 1) sum += (middle - ago) * this.raw(ago);
    return (12 * sum) / (count * (count * count - 1));
  }

  /** A change no larger than this may be one step of the probe, which is neither a fall nor a recovery from one. */
  get flicker(): number {
    return 1.2 * Math.min(this.resolution, 0.5);
  }

  duty(from: number, to = 0): number {
    return (this.#at(this.#onTotal, to) - this.#at(this.#onTotal, from)) / (from - to);
  }

  #steepest(sign: 1 | -1, span: number, seconds: number): number {
    let steepest = 0;
    for (let end = seconds - span; end >= 0; end -= 10)
      steepest = Math.max(steepest, sign * this.rise(end + span, end));
    return steepest;
  }

  #at(samples: Float64Array, ago: number): number {
    return samples[(this.#head - ago + KEPT_SECONDS) % KEPT_SECONDS] as number;
  }
}

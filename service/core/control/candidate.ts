// One guess at a kettle's lags, and a Kalman filter for everything else about it.
//
// Heat passes through a delay and two first-order lags before the probe shows it. With those fixed, the reading is
// linear in the unknowns, so the filter cannot diverge. Three of the unknowns stretch the lags a little, which fills
// the gaps between neighbouring candidates.

import type { Blend, Step } from './step.js';

/** The model advances in steps of this many seconds. */
export const STEP = 2;

export interface Lags {
  slow: number;
  fast: number;
  delay: number;
}

// The filter's state. All but the reading are in °C a second.
const READING = 0;
/** The rise at full power. */
const RATE = 1;
/** Rate × the relative error of each lag. */
const SLOW = 2;
const FAST = 3;
const DELAY = 4;
/** The loss that grows with temperature, at `ROOM + SPAN`, and the loss that does not. */
const LOSS = 5;
const DRAUGHT = 6;
/** A passing disturbance, such as cold malt. */
const UPSET = 7;
const SIZE = 8;

const ROOM = 20;
const SPAN = 50;
/** A delay is short, so it may be out by this many times the share that a lag may be. */
const DELAY_REACH = 4;
const UPSET_SECONDS = 90;

// Standard deviations: of what is assumed at first, and of how far things drift in a step.
const LAG_DOUBT = 0.006;
const DRAUGHT_DOUBT = 0.0007;
const READING_DRIFT = 0.0014;
const LAG_DRIFT = 0.001;
const DRAUGHT_DRIFT = 0.00001;
const LOSS_DRIFT_PER_DEGREE = 0.015;

/** How far above the room a temperature is, as the share of `loss` that it causes. */
export const warmth = (temperature: number): number => (temperature - ROOM) / SPAN;

// Scratch space for all candidates, so that a step allocates nothing.
const row = new Float64Array(SIZE);
const product = new Float64Array(SIZE);
const withheld = new Float64Array(SIZE);

/** Reads an index that is known to be in range. */
const at = (values: Float64Array, index: number): number => values[index] as number;

export class Candidate {
  /** The logarithm of how well it has predicted, against the best candidate. */
  score = 0;
  /** Its share in the estimate. */
  weight = 0;
  /** The logarithm of how likely it found the last reading. */
  likelihood = 0;
  /** Set by `foresee`: where the reading settles under holding power, and the variance of that. */
  settles = 0;
  settlesVariance = 0;

  readonly lags: Lags;
  readonly #wander: number;
  readonly #state = new Float64Array(SIZE);
  readonly #covariance = new Float64Array(SIZE * SIZE);
  /** Power on its way: after the delay, each lag, and each lag once more. */
  readonly #pipe: Float64Array;
  #inPipe = 0;
  #pastSlow = 0;
  #felt = 0;
  #slower = 0;
  #faster = 0;

  /** `wander` is how far the power strays in a step, as a share of itself. */
  constructor(lags: Lags, wander: number) {
    this.lags = lags;
    this.#wander = wander;
    this.#pipe = new Float64Array(Math.round(lags.delay / STEP));
  }

  get reading(): number {
    return at(this.#state, READING);
  }
  get readingVariance(): number {
    return at(this.#covariance, READING);
  }

  addTo(blend: Blend): void {
    const { weight } = this;
    const { slow, fast, delay } = this.lags;
    const x = this.#state;
    const rate = at(x, RATE);
    const stretch = at(x, SLOW) * slow + at(x, FAST) * fast + at(x, DELAY) * delay * DELAY_REACH;
    blend.reading += weight * at(x, READING);
    blend.rate += weight * rate;
    blend.rateSquare += weight * (rate * rate + at(this.#covariance, RATE * SIZE + RATE));
    blend.coast += weight * (rate * (slow + fast + delay) + stretch);
    blend.loss += weight * at(x, LOSS);
    blend.draught += weight * at(x, DRAUGHT);
    blend.upset += weight * at(x, UPSET);
  }

  /** Forgets all but the heat on its way. */
  restart(rate: number, rateSpread: number, loss: number, lossSpread: number): void {
    this.#state.fill(0, RATE);
    this.#covariance.fill(0);
    this.#state[RATE] = rate;
    this.#state[LOSS] = loss;
    this.#widen(RATE, rateSpread);
    this.#widen(LOSS, lossSpread);
    this.#widen(DRAUGHT, DRAUGHT_DOUBT);
    this.doubtLags();
  }

  /** Takes the reading as it is, and learns nothing from how it got there. */
  follow(reading: number, spread: number): void {
    for (let i = 0; i < SIZE; i++) {
      this.#covariance[i] = this.#covariance[i * SIZE] = 0;
      this.#covariance[UPSET * SIZE + i] = this.#covariance[i * SIZE + UPSET] = 0;
    }
    this.#state[READING] = reading;
    this.#state[UPSET] = 0;
    this.#widen(READING, spread);
  }

  doubtLags(spread = LAG_DOUBT): void {
    for (let i = SLOW; i <= DELAY; i++) this.#widen(i, spread);
  }

  /** The heating rate may have changed by this share. */
  doubtRate(share: number): void {
    this.#widenTogether(DELAY, share);
  }

  /** The volume may have changed by this share, and the losses with it. */
  doubtVolume(share: number): void {
    this.#widenTogether(DRAUGHT, share);
  }

  doubtLoss(spread: number): void {
    this.#widen(DRAUGHT, spread);
  }

  /** Full power is now `factor` times what it was. */
  scalePower(factor: number): void {
    const p = this.#covariance;
    for (let i = RATE; i <= DELAY; i++) {
      this.#state[i] = at(this.#state, i) * factor;
      for (let j = 0; j < SIZE; j++) {
        p[i * SIZE + j] = at(p, i * SIZE + j) * factor;
        p[j * SIZE + i] = at(p, j * SIZE + i) * factor;
      }
    }
    this.scaleHeat(1 / factor);
  }

  scaleHeat(factor: number): void {
    for (let i = 0; i < this.#pipe.length; i++) this.#pipe[i] = at(this.#pipe, i) * factor;
    this.#inPipe *= factor;
    this.#pastSlow *= factor;
    this.#felt *= factor;
    this.#slower *= factor;
    this.#faster *= factor;
  }

  /** Moves a step's power through the lags, and predicts the reading. */
  predict({ power, count, openness }: Step): void {
    const { slow, fast, delay } = this.lags;
    const slot = count % this.#pipe.length;
    const delayed = at(this.#pipe, slot);
    this.#pipe[slot] = power;
    this.#inPipe += power - delayed;
    const slowShare = STEP / (slow + STEP);
    const fastShare = STEP / (fast + STEP);
    const before = this.#felt;
    this.#pastSlow += slowShare * (delayed - this.#pastSlow);
    const felt = (this.#felt += fastShare * (this.#pastSlow - before));
    this.#slower += slowShare * (felt - this.#slower);
    this.#faster += fastShare * (felt - this.#faster);

    const x = this.#state;
    const p = this.#covariance;
    row[READING] = 1;
    row[RATE] = STEP * felt;
    row[SLOW] = STEP * (this.#slower - felt);
    row[FAST] = STEP * (this.#faster - felt);
    row[DELAY] = delay * DELAY_REACH * (before - felt);
    row[LOSS] = -STEP * warmth(this.reading);
    row[DRAUGHT] = -STEP;
    row[UPSET] = STEP;
    const variance = this.#project();
    let reading = 0;
    for (let i = 0; i < SIZE; i++) {
      reading += at(row, i) * at(x, i);
      p[i] = p[i * SIZE] = at(product, i);
    }
    const risen = Math.abs(reading - this.reading);
    x[READING] = reading;
    p[READING] = variance + READING_DRIFT * READING_DRIFT;

    const fade = 1 - STEP / UPSET_SECONDS;
    x[UPSET] = at(x, UPSET) * fade;
    for (let i = 0; i < SIZE; i++) {
      p[UPSET * SIZE + i] = at(p, UPSET * SIZE + i) * fade;
      p[i * SIZE + UPSET] = at(p, i * SIZE + UPSET) * fade;
    }

    this.doubtRate(this.#wander * (0.25 + 0.75 * openness));
    this.doubtLags(LAG_DRIFT * at(x, RATE));
    this.#widen(DRAUGHT, DRAUGHT_DRIFT);
    // Losses are not quite in proportion to temperature, so each degree climbed makes them less certain.
    this.#widen(LOSS, LOSS_DRIFT_PER_DEGREE * at(x, LOSS) * Math.sqrt(risen));
  }

  /** Learns from the step's reading, and sets `likelihood`. */
  correct(step: Step): void {
    const { reading, noise, openness } = step;
    this.#widen(UPSET, step.upsetDoubt);
    this.#widen(RATE, step.rateDoubt);
    this.#widen(DRAUGHT, step.lossDoubt);
    if (step.volumeDoubt > 0) this.doubtVolume(step.volumeDoubt);
    const x = this.#state;
    const p = this.#covariance;
    const error = reading - this.reading;
    const variance = this.readingVariance + noise;
    for (let i = RATE; i <= DELAY; i++) withheld[i] = 1 - openness;
    for (let i = 0; i < SIZE; i++) product[i] = at(p, i);
    for (let i = 0; i < SIZE; i++) {
      const gain = at(product, i) / variance;
      x[i] = at(x, i) + gain * error * (1 - at(withheld, i));
      for (let j = i; j < SIZE; j++) {
        const learnt = gain * at(product, j) * (1 - at(withheld, i) * at(withheld, j));
        p[j * SIZE + i] = p[i * SIZE + j] = at(p, i * SIZE + j) - learnt;
      }
    }
    this.likelihood = -0.5 * ((error * error) / variance + Math.log(variance));
  }

  /** Works out `settles`. */
  foresee({ holding }: Step): void {
    const { slow, fast, delay } = this.lags;
    const lag = slow + fast + delay;
    row[READING] = 1;
    row[RATE] = STEP * this.#inPipe + slow * this.#pastSlow + fast * this.#felt;
    row[SLOW] = slow * (this.#slower - holding);
    row[FAST] = fast * (this.#faster - holding);
    row[DELAY] = delay * DELAY_REACH * (this.#felt - holding);
    row[LOSS] = -lag * warmth(this.reading);
    row[DRAUGHT] = -lag;
    row[UPSET] = 0;
    this.settlesVariance = this.#project();
    let settles = 0;
    for (let i = 0; i < SIZE; i++) settles += at(row, i) * at(this.#state, i);
    this.settles = settles;
  }

  /** Sets `product` to covariance × `row`, and returns the variance of `row` · state. */
  #project(): number {
    const p = this.#covariance;
    let variance = 0;
    for (let i = 0; i < SIZE; i++) {
      let sum = 0;
      for (let j = 0; j < SIZE; j++) sum += at(p, i * SIZE + j) * at(row, j);
      product[i] = sum;
      variance += sum * at(row, i);
    }
    return variance;
  }

  #widen(index: number, spread: number): void {
    this.#covariance[index * (SIZE + 1)] = at(this.#covariance, index * (SIZE + 1)) + spread * spread;
  }

  /** The unknowns from the rate to `last` may all be out by the same share. */
  #widenTogether(last: number, share: number): void {
    const x = this.#state;
    const p = this.#covariance;
    for (let i = RATE; i <= last; i++) {
      const scaled = share * share * at(x, i);
      for (let j = RATE; j <= last; j++) p[i * SIZE + j] = at(p, i * SIZE + j) + scaled * at(x, j);
    }
  }
}

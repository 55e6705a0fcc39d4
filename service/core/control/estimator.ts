// The model's second layer: many candidates, each weighted by how well it has predicted, make one opinion of the
// kettle. It adds what no single candidate can know: the lag, and whether a miss is a bad guess or a disturbance.
// It learns from whatever it is given: the observer chooses that.
import { Candidate } from './candidate.js';
import { STEP, totalLag, warmth } from './kettle.js';
import type { Kettle, Lags } from './kettle.js';
import { clamp } from './pid.js';
import { Blend, Pool, Step } from './step.js';
import { Surprise, weigh } from './weights.js';

/** From 16 s to 287 s in all, each in two shapes: the shares that the delay and the shorter lag take. */
const LAGS: Lags[] = Array.from({ length: 12 }, (_, index) => 16 * 1.3 ** index).flatMap((lag) =>
  [
    { delay: 0.06, fast: 0.14 },
    { delay: 0.08, fast: 0.36 },
  ].map((shape) => {
    const delay = STEP * Math.max(1, Math.round((lag * shape.delay) / STEP));
    return { delay, fast: lag * shape.fast, slow: lag * (1 - shape.fast) - delay };
  }),
);
/** Steady mains, and mains that wander. */
const WANDERS = [0.0014, 0.0056];

/** An unknown kettle. Rate and loss are each about as uncertain as they are large. */
const TYPICAL = { rate: 0.035, rateDoubt: 0.035, loss: 0.004, lossDoubt: 0.003 };
/** Keeps divisions safe. Far below any kettle's rate. */
const LEAST_RATE = 0.0005;

const WORST_SCORE = -25;
const COUNTED_SCORE = -9;
const SCORE_KEPT = 0.9995;
/** Errors of neighbouring readings are not independent, so each counts for less than a whole one. */
const EVIDENCE = 0.5;
/** More than this share of the power that is allowed is a ramp. */
const DRIVEN = 0.7;

export class Estimator implements Kettle {
  rate = 0;
  loss = 0;
  lag = 0;
  /** The standard deviation of `rate`. */
  rateDoubt = 0;
  /** The reading, without its noise. */
  reading = 0;
  /** °C a second that the model does not explain and expects to fade, such as cold malt's. */
  upset = 0;
  /** Where the reading settles if the power drops to holding now, and the standard deviation of that. */
  settles = 0;
  settlesDoubt = 0;
  /** The most power that is allowed. */
  ceiling = 1;

  readonly #surprise = new Surprise();
  readonly #blend = new Blend();
  readonly #pool = new Pool();
  readonly #step = new Step();
  /** The power of the last few steps. */
  #drive = 0;
  #sinceDriven = Infinity;
  readonly #candidates = LAGS.flatMap((lags) => WANDERS.map((wander) => new Candidate(lags, wander)));

  constructor() {
    this.restart();
  }

  /** Above 0 while something that the model does not know of is moving the reading. */
  get surprise(): number {
    return this.#surprise.level;
  }

  /** °C a second lost at a temperature. */
  lossAt(temperature: number): number {
    return this.loss * warmth(temperature) + this.#blend.draught;
  }

  /** The share of full power that holds the present temperature. */
  get holding(): number {
    return clamp(this.lossAt(this.reading) / this.rate, 0, 1);
  }

  /** The lags of the best candidate. */
  get lags(): Lags {
    return this.#candidates.reduce((best, candidate) => (candidate.score > best.score ? candidate : best)).lags;
  }

  /** Forgets the kettle. */
  restart(): void {
    for (const candidate of this.#candidates) {
      candidate.restart(TYPICAL.rate, TYPICAL.rateDoubt, TYPICAL.loss, TYPICAL.lossDoubt);
      candidate.score = 0;
    }
    this.#settle();
  }

  /** Starts from a known kettle. Its lag is only favoured, so that evidence can overrule it. */
  recall({ rate, loss, lag }: Kettle, sameVolume: boolean): void {
    const rateDoubt = sameVolume ? 0.08 * rate : Math.max(0.7 * rate, 0.02);
    for (const candidate of this.#candidates) {
      candidate.restart(rate, rateDoubt, loss, sameVolume ? 0.0005 : TYPICAL.lossDoubt);
      candidate.score = -Math.min(sameVolume ? 9 : 3, 0.5 * (Math.log(totalLag(candidate.lags) / lag) / 0.12) ** 2);
    }
    this.#settle();
  }

  /** Takes a reading as it is, with this standard deviation, and learns nothing from how it got there. */
  follow(reading: number, doubt: number): void {
    for (const candidate of this.#candidates) candidate.follow(reading, doubt);
    this.#settle();
  }

  /** Other elements take over, with about `factor` times the power. */
  changeElements(factor: number): void {
    for (const candidate of this.#candidates) {
      candidate.scalePower(factor);
      candidate.doubtRate(0.5);
    }
    this.doubtLags();
  }

  doubtLags(): void {
    for (const candidate of this.#candidates) {
      candidate.doubtLags();
      candidate.score /= 8;
    }
    this.#settle();
  }

  /** Time has passed unwatched and unheated. */
  wake(): void {
    for (const candidate of this.#candidates) candidate.scaleHeat(0);
    this.doubtVolume();
  }

  doubtVolume(): void {
    for (const candidate of this.#candidates) {
      candidate.doubtVolume(0.1);
      candidate.doubtLoss(0.0005);
    }
  }

  /** A step with nothing to learn from. */
  coast(power: number): void {
    this.#advance(power);
    this.#settle();
  }

  /** A step, with its mean power and mean reading. `noise` is the variance of that reading. */
  learn(power: number, reading: number, noise: number): void {
    this.#advance(power);
    const miss = this.#pool;
    miss.clear();
    for (const candidate of this.#candidates) {
      miss.add(candidate.weight, reading - candidate.reading, candidate.readingVariance);
    }
    const expected = Math.sqrt(miss.variance + noise);
    this.#surprise.note(miss.mean / expected);

    // A surprise is put down to an upset. While that lasts its course is unknown, so it soaks up the errors, and
    // scores stand still. It may leave another volume or loss behind, which are learnt as it fades.
    const step = this.#step;
    const upset = Math.abs(this.upset);
    step.reading = reading;
    step.noise = noise;
    step.upsetDoubt = 0.2 * this.surprise * expected + 0.1 * upset;
    step.volumeDoubt = upset > 0.0002 ? 1.2 * Math.min(upset, 0.01) : 0;
    step.lossDoubt = 0.02 * Math.min(upset, 0.002);
    // A rise beyond what was foreseen may well be the heater's, however feeble that has seemed.
    step.rateDoubt = 0.15 * clamp(this.upset, 0, 0.01);
    const evidence = EVIDENCE / (1 + (3 * this.surprise) ** 2 + (upset / 0.005) ** 2);
    for (const candidate of this.#candidates) {
      candidate.correct(step);
      candidate.score = SCORE_KEPT * candidate.score + evidence * candidate.likelihood;
    }
    this.#combine();
  }

  #advance(power: number): void {
    const step = this.#step;
    this.#drive += (power - this.#drive) / 3;
    this.#sinceDriven = this.#drive > DRIVEN * this.ceiling ? 0 : this.#sinceDriven + STEP;
    step.count++;
    step.power = power;
    // Only a ramp and its tail show the rate and the lags, and not while something cold pulls the reading down:
    // that would pass for a feeble heater.
    step.openness = this.#sinceDriven > 3 * this.lag + 60 ? 0 : 1 / (1 + (Math.min(0, this.upset) / 0.005) ** 2);
    for (const candidate of this.#candidates) candidate.predict(step);
  }

  /** After a change that no reading caused, nothing is a surprise. */
  #settle(): void {
    this.#surprise.clear();
    this.#combine();
  }

  /** Turns scores into weights, and the candidates' opinions into one. */
  #combine(): void {
    weigh(this.#candidates, WORST_SCORE, COUNTED_SCORE);
    const blend = this.#blend;
    blend.clear();
    for (const candidate of this.#candidates) if (candidate.weight > 0) candidate.addTo(blend);
    this.reading = blend.reading;
    this.rate = Math.max(blend.rate.mean, LEAST_RATE);
    this.rateDoubt = blend.rate.doubt;
    this.lag = clamp(blend.coast / this.rate, 5, 400);
    this.loss = blend.loss;
    this.upset = blend.upset;

    this.#step.holding = this.holding;
    const settles = this.#pool;
    settles.clear();
    for (const candidate of this.#candidates) {
      if (candidate.weight === 0) continue;
      candidate.foresee(this.#step);
      settles.add(candidate.weight, candidate.settles, candidate.settlesVariance);
    }
    this.settles = settles.mean;
    this.settlesDoubt = settles.doubt;
  }
}

// What passes between the model's parts in a step. The candidates share objects, as numbers passed one by one are allocated.

/** What the observer has gathered in a step. */
export interface Sample {
  /** The mean share of full power. */
  power: number;
  flowing: boolean;
  /** The mean reading. Null when there is nothing to learn from. */
  reading: number | null;
  /** The way to this reading says nothing about the vessel. */
  jumped: boolean;
  /** The variance that a filter should give the reading, and its plain standard deviation. */
  noise: number;
  spread: number;
  /** It is at its target. */
  resting: boolean;
}

/** What all candidates are told in a step. */
export class Step {
  count = 0;
  /** The mean share of full power. */
  power = 0;
  /** The share of their correction that the rate and the lags take. They stay that much more in doubt. */
  openness = 0;
  /** The mean reading, and its variance. */
  reading = 0;
  noise = 0;
  /** Standard deviations of what may just have changed. The volume's is a share. */
  upsetDoubt = 0;
  rateDoubt = 0;
  volumeDoubt = 0;
  lossDoubt = 0;
  /** The share of full power that holds the temperature. */
  holding = 0;
}

/** The candidates' opinions of one number, pooled. The weights add up to 1. */
export class Pool {
  mean = 0;
  #square = 0;

  /** Of each opinion, and between them. */
  get variance(): number {
    return this.#square - this.mean * this.mean;
  }

  get doubt(): number {
    return Math.sqrt(Math.max(0, this.variance));
  }

  add(weight: number, value: number, variance: number): void {
    this.mean += weight * value;
    this.#square += weight * (value * value + variance);
  }

  clear(): void {
    this.mean = this.#square = 0;
  }
}

/** Weighted sums over the candidates. */
export class Blend {
  reading = 0;
  readonly rate = new Pool();
  /** Rate × lag: the rise still to come when full power is cut. */
  coast = 0;
  loss = 0;
  draught = 0;
  upset = 0;

  clear(): void {
    this.rate.clear();
    this.reading = this.coast = this.loss = this.draught = this.upset = 0;
  }
}

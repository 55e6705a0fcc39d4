// What passes between the estimator and its candidates. Shared objects, as numbers passed one by one are allocated.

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

/** Weighted sums over the candidates. */
export class Blend {
  reading = 0;
  rate = 0;
  /** Of the square of the rate, its variance included. */
  rateSquare = 0;
  /** Rate × lag: the rise still to come when full power is cut. */
  coast = 0;
  loss = 0;
  draught = 0;
  upset = 0;

  clear(): void {
    this.reading = this.rate = this.rateSquare = this.coast = this.loss = this.draught = this.upset = 0;
  }
}

// The words in which the model speaks of a kettle. The model has three layers, each built on the one before:
//   candidate.ts  one guess at the lags, and what the readings then say of the rate and the losses
//   estimator.ts  many guesses, weighed into one opinion
//   observer.ts   which readings that opinion may learn from, and whether to believe it
// They take a kettle for one body of liquid. Where the grain is a body of its own, second-store.ts stands in.

/** The model advances in steps of this many seconds. */
export const STEP = 2;
/** A longer gap between calls is worked through only this far. */
export const LONGEST_GAP_SECONDS = 600;

/** A kettle in three numbers. */
export interface Kettle {
  /** °C a second at full power, before losses. */
  rate: number;
  /** °C a second lost at 70 °C in a room at 20 °C. */
  loss: number;
  /** Seconds from the switch to the reading: both lags and the delay. */
  lag: number;
}

/** A kettle as it was before the malt went in, for the elements in use now. */
export interface Water extends Kettle {
  /** The share by which the rate may be out. */
  rateDoubt: number;
  /** More water may have been poured in since. */
  diluted: boolean;
}

/** Heat passes through a delay and two first-order lags before the probe shows it. All in seconds. */
export interface Lags {
  slow: number;
  fast: number;
  delay: number;
}

export const totalLag = ({ slow, fast, delay }: Lags): number => slow + fast + delay;

const ROOM = 20;
const SPAN = 50;

/** How far above the room a temperature is, as the share of `loss` that it causes. */
export const warmth = (temperature: number): number => (temperature - ROOM) / SPAN;

/** As `warmth`, for a model that cannot relearn its loss on the way up: evaporation makes a real one grow faster. */
export const steepWarmth = (temperature: number): number =>
  warmth(temperature) * (0.35 + 0.65 * warmth(temperature) ** 2);

/** The loss at 70 °C by `steepWarmth` that agrees with a kettle's at this temperature. */
export const steepLoss = ({ loss }: Kettle, temperature: number): number =>
  (loss * Math.max(0.1, warmth(temperature))) / Math.max(0.1, steepWarmth(temperature));

// How the grain's probe follows the heated vessel: how late, and how far below it settles.
import { steepWarmth } from './kettle.js';
import { percolate } from './layers.js';
import { opinion, weigh } from './weights.js';

/** From 50 s to 15 minutes. */
const DELAYS = Array.from({ length: 14 }, (_, index) => 50 * 1.25 ** index);
/** From a bed that mixes to one that heat passes as a front. */
const LAYER_COUNTS = [1, 2, 3, 5];
/** Standard deviations in °C: of the drop at first, of its drift in a step, and of a reading against the model. */
const DOUBT = { first: 1, drift: 0.01, reading: 0.1 };
/** On a ramp the model is out by about this share of the grain's lag, which must not pass for a drop. */
const RAMP_DOUBT = 0.15;
const SCORE = { kept: 0.995, evidence: 0.25, worst: -20, counted: -9 };

/** In proportion to the heat that a bed loses. Never 0, so that it can be divided by. */
const losing = (temperature: number): number => Math.max(0, steepWarmth(temperature)) + 0.1;

export class Bed {
  /** °C that the grain settles below the heated vessel: the heat lost on the way, and any offset between probes. */
  drop = 0;
  /** Seconds. */
  delay = 0;

  readonly #guesses = DELAYS.flatMap((delay) =>
    LAYER_COUNTS.map((count) => ({ delay, layers: new Float64Array(count), drop: 0, score: 0, weight: 0 })),
  );
  /** Of each guess's drop. */
  #variance = 0;
  #losing = 1;

  dropAt(temperature: number): number {
    return (this.drop * losing(temperature)) / this.#losing;
  }

  /** Takes the bed to be at rest. */
  restart(grain: number): void {
    this.drop = this.dropAt(grain);
    this.#losing = losing(grain);
    this.#variance = DOUBT.first ** 2;
    for (const guess of this.#guesses) {
      guess.layers.fill(grain + this.drop);
      guess.drop = this.drop;
    }
  }

  /** The whole bed has changed by so many °C with no flow, which says nothing of the drop. */
  shift(degrees: number): void {
    for (const { layers } of this.#guesses) layers.forEach((layer, index) => (layers[index] = layer + degrees));
  }

  /** One of the model's steps. */
  learn(source: number, grain: number): void {
    const growth = losing(grain) / this.#losing;
    this.#losing = losing(grain);
    this.#variance += DOUBT.drift ** 2;
    const expected = this.#variance + DOUBT.reading ** 2 + (RAMP_DOUBT * (source - grain - this.drop)) ** 2;
    const gain = this.#variance / expected;
    this.#variance *= 1 - gain;
    for (const guess of this.#guesses) {
      const error = percolate(guess.layers, source, guess.delay) - grain - guess.drop * growth;
      guess.drop = guess.drop * growth + gain * error;
      guess.score = SCORE.kept * guess.score - (SCORE.evidence * error * error) / expected;
    }
    weigh(this.#guesses, SCORE.worst, SCORE.counted);
    this.drop = opinion(this.#guesses, ({ drop }) => drop);
    this.delay = opinion(this.#guesses, ({ delay }) => delay);
  }
}

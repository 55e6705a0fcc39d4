// A heated vessel whose heat a pump carries off to the grain: the space under a malt pipe, a RIMS tube, a HERMS tank.
// It needs only that vessel's probe. The grain is a second store of heat, known by the power that it takes.
import { CircuitGuess } from './circuit-guess.js';
import type { CircuitKind } from './circuit-guess.js';
import { STEP } from './kettle.js';
import { clamp } from './pid.js';
import { Surprise, opinion, weigh } from './weights.js';

export const CIRCUITS = {
  pipe: { rate: 0.1, draw: 0.01, lags: [18, 28, 42, 63, 95], flowDrift: 0.003 },
  tube: { rate: 0.8, draw: 0.12, lags: [8, 12, 18, 27, 40], flowDrift: 0.012 },
  coil: { rate: 0.04, draw: 0.003, lags: [22, 34, 52, 80, 120], flowDrift: 0.003 },
} satisfies Record<string, CircuitKind>;

const TURNOVERS = [100, 150, 225, 340, 500, 750, 1100];
const SCORE = { kept: 0.998, evidence: 0.4, worst: -30, counted: -5 };
/** The variance below which no reading is trusted: the model is not that exact. */
const LEAST_NOISE = 0.05 ** 2;
/** The flow may fall to this share of the first that was measured, which is usually that of plain water. */
const LEAST_FLOW = 0.3;
/** This long under power shows the rise across the vessel. */
const RISE_SHOWS_SECONDS = 60;

export class Circuit {
  /** Without its noise. */
  reading = 0;
  /** °C a second that full power gives the heated vessel by itself. */
  rate = 0;

  readonly #byLag: CircuitGuess[][];
  readonly #guesses: CircuitGuess[];
  readonly #surprise = new Surprise();
  #lag = 0;
  #flowing = true;
  #quickPower = 0;
  #slowPower = 0;
  #heatedSeconds = 0;
  #firstRise = Infinity;
  #ahead: { unheated: number; gain: number } | null = null;

  constructor(kind: CircuitKind, reading: number) {
    this.#byLag = kind.lags.map((lag) => TURNOVERS.map((turnover) => new CircuitGuess(kind, lag, turnover, reading)));
    this.#guesses = this.#byLag.flat();
    this.#combine();
  }

  get rateDoubt(): number {
    return Math.sqrt(opinion(this.#guesses, ({ rate, rateVariance }) => (rate - this.rate) ** 2 + rateVariance));
  }
  /** °C by which full power keeps the vessel above the returning wort. */
  get rise(): number {
    return this.rate / opinion(this.#guesses, ({ draw }) => draw);
  }
  /** The grain's heat capacity, as a multiple of the heated vessel's. */
  get grainShare(): number {
    return opinion(this.#guesses, ({ draw, turnover }) => draw * turnover);
  }
  /** °C that the grain has still to gain, if the reading stays as it is. */
  get behind(): number {
    return opinion(this.#guesses, ({ behind }) => behind);
  }
  /** The share of full power that goes to the room. */
  get holding(): number {
    return clamp(opinion(this.#guesses, ({ cooling }) => cooling) / this.rate, 0, 1);
  }
  /** The power of the last half minute or so. */
  get recentPower(): number {
    return this.#slowPower;
  }

  /** The bed has changed unseen: malt has gone in, or time has passed. */
  refill(reading: number): void {
    for (const guess of this.#guesses) {
      guess.follow(reading);
      guess.refill(0.4);
      guess.score /= 4;
    }
    this.#combine();
  }

  /** A step with nothing to learn from. A reading is taken as it is. */
  coast(power: number, flowing: boolean, reading: number | null): void {
    this.#advance(power, flowing, 0);
    if (reading !== null) for (const guess of this.#guesses) guess.follow(reading);
    this.#combine();
  }

  /** A step, with its mean power and mean reading. `noise` is the variance of that reading. */
  learn(power: number, flowing: boolean, reading: number, noise: number): void {
    this.#advance(power, flowing, this.#surprise.level);
    const variance = Math.max(noise, LEAST_NOISE);
    const miss = opinion(this.#guesses, (guess) => reading - guess.reading);
    this.#surprise.note(miss / Math.sqrt(variance + opinion(this.#guesses, (guess) => guess.readingVariance)));

    // Only a change of power shows the heater's rate and lag. Under even power, a feeble heater with little flow
    // looks the same as a strong one with much.
    const openness = clamp(Math.abs(this.#quickPower - this.#slowPower) / 0.15 - 0.3, 0, 1);
    const evidence = SCORE.evidence / (1 + (3 * this.#surprise.level) ** 2);
    for (const guesses of this.#byLag) {
      let [before, after] = [-Infinity, -Infinity];
      for (const guess of guesses) {
        guess.correct(reading, variance, openness);
        before = Math.max(before, guess.score);
        guess.score = SCORE.kept * guess.score + evidence * guess.likelihood;
        after = Math.max(after, guess.score);
      }
      for (const guess of guesses) guess.score += (1 - openness) * (before - after);
    }
    this.#combine();

    if (this.#quickPower > 0.15) this.#heatedSeconds += STEP;
    if (this.#heatedSeconds === RISE_SHOWS_SECONDS) this.#firstRise = this.rise;
  }

  /** The even duty that brings the reading to `target` a little more than one lag from now. */
  duty(target: number): number {
    const { unheated, gain } = this.#lookAhead();
    return clamp((target - unheated) / gain, 0, 1);
  }

  /**
   * The most duty under which the wort stays below `hottest`, even if the flow falls. Before the heat can be taken
   * back, such a fall adds about the rise that there was at the best flow; less, if the flow is already poor.
   */
  safeDuty(hottest: number): number {
    const { unheated, gain } = this.#lookAhead();
    const { rise } = this;
    const least = Math.min(rise, this.#firstRise);
    const surge = Math.max(0, least - LEAST_FLOW * rise);
    return clamp((hottest - unheated) / (gain + surge), 0, 1);
  }

  #advance(power: number, flowing: boolean, surprise: number): void {
    this.#flowing = flowing;
    this.#quickPower += ((power - this.#quickPower) * STEP) / (this.#lag / 2 + STEP);
    this.#slowPower += ((this.#quickPower - this.#slowPower) * STEP) / (2 * this.#lag);
    for (const guess of this.#guesses) guess.predict(power, flowing, surprise);
  }

  #lookAhead(): { unheated: number; gain: number } {
    if (this.#ahead) return this.#ahead;
    for (const guess of this.#guesses) if (guess.weight > 0) guess.lookAhead(4 + 1.2 * this.#lag, this.#flowing);
    return (this.#ahead = {
      unheated: opinion(this.#guesses, ({ unheated }) => unheated),
      gain: opinion(this.#guesses, ({ gain }) => gain),
    });
  }

  #combine(): void {
    weigh(this.#guesses, SCORE.worst, SCORE.counted);
    this.reading = opinion(this.#guesses, ({ reading }) => reading);
    this.rate = opinion(this.#guesses, ({ rate }) => rate);
    this.#lag = opinion(this.#guesses, ({ lag }) => lag);
    this.#ahead = null;
  }
}

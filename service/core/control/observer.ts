// The model's third layer, and the only one that knows of a brew day. It gathers seconds into the estimator's steps,
// keeps from it what would mislead (the boil, pump rests, jumps), judges whether the model fits, and remembers it.
import type { Elements } from '../settings/schema.js';
import { Estimator } from './estimator.js';
import { STEP } from './kettle.js';
import { FASTEST_RATE, GREATEST_LOSS, SLOWEST_RATE } from './memory.js';
import type { Memory } from './memory.js';
import { ProbeNoise } from './noise.js';
import { clamp } from './pid.js';

export interface Observation {
  /** Since the last call: 1 on a tick, 0 when asked again after a command. */
  seconds: number;
  reading: number | null;
  /** The name of the probe that gave the reading. */
  probe: string;
  /** Null while something else decides the heat. The vessel is then only watched. */
  target: number | null;
  /** The share of those seconds, 0 to 1, that the elements were really on. */
  delivered: number;
  elements: Elements;
  /** At or near the boil, where heat no longer raises the temperature. */
  boiling: boolean;
  /** False while the pump rests. */
  mixing: boolean;
}

/** No kettle moves this many °C from one reading to the next. */
const JUMP = 1.5;
/** A target up to this is held short of the boil, as in a hot hop stand. */
const HOTTEST_HOLD = 95;
/** How long the probe needs to catch up after a pump rest. */
const REMIX_SECONDS = 60;
/** A longer gap between calls is worked through only this far. */
const LONGEST_GAP_SECONDS = 600;
/** The share of about the last ten minutes spent in surprise at which a model stops fitting, and fits again. */
const UNREST = { seconds: 600, misfit: 0.35, fit: 0.15 };

/** The best guess at the power of a choice of elements, until it is measured. */
export const powerGuess = (elements: Elements): number => (elements === 'both' ? 2 : 1);

/** Near the boil, only a kettle that is being held at a target still behaves as the model says. */
export function atTheBoil({ boiling, target }: Observation, reading: number): boolean {
  return boiling && (target === null || target > HOTTEST_HOLD || reading > target + 1);
}

export class Observer {
  readonly estimator = new Estimator();
  /** The kettle as it was when last well known. */
  known: Memory | null;
  /** No model explains the readings. */
  misfit = false;

  readonly #noise = new ProbeNoise();
  #elements: Elements | null;
  #probe: string | null = null;
  #last: number | null = null;
  #asleep = true;
  #idleSeconds = 0;
  #remixSeconds = 0;
  #unrest = 0;
  // The step being gathered.
  #seconds = 0;
  #onSeconds = 0;
  #readingSum = 0;

  constructor(known: Memory | null) {
    this.known = known;
    this.#elements = known?.elements ?? null;
    if (known) this.estimator.recall(known, known.sameVolume);
  }

  /** Where the reading settles if the power drops to holding now. */
  get settles(): number {
    const { estimator } = this;
    return estimator.settles + estimator.rate * (this.#onSeconds - estimator.holding * this.#seconds);
  }

  /** The smallest change that the probe has shown. */
  get resolution(): number {
    return this.#noise.resolution;
  }

  get awake(): boolean {
    return !this.#asleep;
  }

  /** Whether the heating rate has been measured, and is a kettle's. */
  get fitted(): boolean {
    const { rate, rateDoubt } = this.estimator;
    return rateDoubt < 0.15 * rate && rate > SLOWEST_RATE && rate < FASTEST_RATE;
  }

  /** Fitted, and seldom surprised of late. */
  get steady(): boolean {
    return this.fitted && this.#unrest < UNREST.fit;
  }

  observe(input: Observation): void {
    if (!this.#attend(input)) return;
    const { reading, target, seconds } = input;
    const blind = reading === null || atTheBoil(input, reading);
    const sameProbe = input.probe === this.#probe;
    this.#noteChanges(input);
    if (reading !== null) this.#noteReading(reading, blind);
    if (!sameProbe) this.#noise.forgetResolution();
    this.#last = blind ? null : reading;
    // A stirrer's short rests, with the heat still regulated, are not worth going blind for.
    const resting = !input.mixing && target === null;
    this.#remixSeconds = resting ? REMIX_SECONDS : Math.max(0, this.#remixSeconds - seconds);

    let left = Math.min(seconds, LONGEST_GAP_SECONDS);
    while (left > 0) {
      const part = Math.min(left, STEP - this.#seconds);
      left -= part;
      this.#seconds += part;
      this.#onSeconds += part * input.delivered;
      this.#readingSum += part * (reading ?? 0);
      if (this.#seconds < STEP - 1e-9) return;
      if (blind || this.#remixSeconds > 0) this.estimator.coast(this.#onSeconds / STEP);
      else this.#learn(input);
      this.#seconds = this.#onSeconds = this.#readingSum = 0;
    }
  }

  /** Starts again from what is known of the lags. */
  forgetVolume(): void {
    if (this.known) {
      this.known.sameVolume = false;
      this.#elements = this.known.elements;
      this.estimator.recall(this.known, false);
    } else {
      this.estimator.restart();
    }
    this.misfit = false;
    this.#unrest = 0;
    this.#last = null;
  }

  /** The model is wrong: learn it again from nothing. */
  giveUp(): void {
    this.misfit = true;
    this.known = null;
    this.#last = null;
    this.estimator.restart();
  }

  /** False while no heat is wanted or on its way: there is then nothing to learn, and nothing is computed. */
  #attend({ seconds, delivered, target }: Observation): boolean {
    if (delivered === 0 && target === null) {
      this.#idleSeconds += seconds;
      this.#asleep ||= this.#idleSeconds > 4 * this.estimator.lag + 120;
      return !this.#asleep;
    }
    if (this.#asleep) {
      this.estimator.wake();
      this.#last = null;
    }
    this.#asleep = false;
    this.#idleSeconds = 0;
    return true;
  }

  #noteChanges({ elements, probe }: Observation): void {
    if (this.#elements !== null && elements !== this.#elements) {
      this.estimator.changeElements(powerGuess(elements) / powerGuess(this.#elements));
    }
    if (this.#probe !== null && probe !== this.#probe) {
      this.estimator.doubtLags();
      this.#last = null;
    }
    this.#elements = elements;
    this.#probe = probe;
  }

  #noteReading(reading: number, blind: boolean): void {
    const change = this.#last === null ? Infinity : Math.abs(reading - this.#last);
    this.#noise.noteChange(change);
    if (change <= JUMP && !blind) return;
    this.estimator.follow(reading, this.resolution / 2);
    this.#readingSum = reading * this.#seconds;
    this.#noise.skipTo(reading);
  }

  #learn({ target, elements, boiling }: Observation): void {
    const { estimator } = this;
    const mean = this.#readingSum / STEP;
    estimator.learn(this.#onSeconds / STEP, mean, this.#noise.measure(mean));

    // A chiller is a surprise too, but above the target it is none of the model's business.
    const surprised = estimator.surprise > 0 && target !== null && mean < target + 1;
    this.#unrest += (Number(surprised) - this.#unrest) * (STEP / UNREST.seconds);
    const { rate, rateDoubt } = estimator;
    const possible = rate + rateDoubt > SLOWEST_RATE && rate - rateDoubt < FASTEST_RATE;
    if (!possible || (!this.misfit && this.#unrest > UNREST.misfit)) {
      this.giveUp();
    } else if (this.steady && Math.abs(estimator.upset) < 0.03 * rate) {
      this.misfit = false;
      if (!boiling) this.#remember(elements);
    }
  }

  #remember(elements: Elements): void {
    const { estimator } = this;
    const { rate, lag } = estimator;
    const known = (this.known ??= { version: 1, elements, rate, loss: 0, lag, sameVolume: true });
    // Holding shows only the loss as a share of the rate. The rate itself is measured on a ramp.
    const ramping = estimator.settles - estimator.reading > 0.25 * rate * (1 - estimator.holding) * lag;
    if (ramping || !known.sameVolume || known.elements !== elements) known.rate = rate;
    known.loss = clamp((estimator.lossAt(70) * known.rate) / rate, 0, GREATEST_LOSS);
    known.lag = lag;
    known.elements = elements;
    known.sameVolume = true;
  }
}

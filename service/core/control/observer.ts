// The model's third layer, and the only one that knows of a brew day. It gathers seconds into the estimator's steps,
// keeps from it what would mislead (the boil, pump rests, jumps), judges whether the model fits, and remembers it.
import type { Plan } from '../rig/plan.js';
import type { Elements } from '../settings/schema.js';
import { Estimator } from './estimator.js';
import { LONGEST_GAP_SECONDS, STEP, warmth } from './kettle.js';
import type { Water } from './kettle.js';
import { FASTEST_RATE, GREATEST_LOSS, SLOWEST_RATE } from './memory.js';
import type { Memory } from './memory.js';
import { ProbeNoise } from './noise.js';
import { clamp } from './pid.js';
import { SecondStore, isApart } from './second-store.js';
import type { Path } from './second-store.js';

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
  /** False while the pump rests. On a known path, false whenever it stands still. */
  mixing: boolean;
  /** Of those elements, where known. */
  watts?: number | null;
  /** The most duty that is allowed; 1 if absent. */
  ceiling?: number;
  /** `out` if absent. */
  malt?: Plan['malt'];
  /** The brewer has been asked to pour something in. */
  pouring?: boolean;
}

/** No kettle moves this many °C from one reading to the next, and no tube that many. */
const JUMP = { kettle: 1.5, tube: 15 };
/** A target up to this is held short of the boil, as in a hot hop stand. */
const HOTTEST_HOLD = 95;
/** How long the probe needs to catch up after a pump rest. */
const REMIX_SECONDS = 60;
/** A shorter wait for the malt than this is no more than the answer to a prompt. */
const STIRRING_IN_SECONDS = 10;
/** A rise of this many °C, while the brewer is asked to pour, shows that something was poured. */
const INFUSION = 2;
/** Without their watts, the power of other elements may be out by this share. */
const ELEMENTS_DOUBT = 0.4;
/** Stands for the lag of a tube or a tank and its tun, until the cascade has measured it. */
const APART_LAG = 120;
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
  store = new SecondStore();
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
  #jumped = false;
  readonly #path: Path | undefined;
  #malt = false;
  /** The kettle as it was known when the malt was asked for. */
  #water: Memory | null = null;
  readonly #watts: Partial<Record<Elements, number | null>> = {};
  /** From when malt or an infusion is asked for until it is in and heat is wanted. Null at other times. */
  #waitedSeconds: number | null = null;
  /** Malt that trickles in would pass for a change in the heater. */
  #stirringIn = false;
  #beforePour: number | null = null;
  #diluted = false;
  /** The second store's model is in charge, and the estimator rests. */
  #standingIn = false;
  // The step being gathered.
  #seconds = 0;
  #onSeconds = 0;
  #readingSum = 0;

  /** `path` is absent for a plain kettle, whose readings must show how its heat gets to the grain. */
  constructor(known: Memory | null, path?: Path) {
    this.#path = path;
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

  /** Without its noise. */
  get reading(): number {
    return (this.store.model ?? this.estimator).reading;
  }

  /** °C a second that full power gives all that it heats. */
  get rate(): number {
    return (this.store.model ? this.store.wholeRate : undefined) ?? this.estimator.rate;
  }

  /** The share of full power that goes to the room. */
  get holding(): number {
    return (this.store.model ?? this.estimator).holding;
  }

  /** The same, by the kettle as it was last well known in this brew. No disturbance moves that. */
  get knownHolding(): number | null {
    const { known } = this;
    return known?.sameVolume ? (known.loss * warmth(this.reading)) / known.rate : null;
  }

  get awake(): boolean {
    return !this.#asleep;
  }

  /** Whether the heating rate has been measured, and is a kettle's. */
  get fitted(): boolean {
    if (this.store.model) return this.store.pace?.measured ?? true;
    const { rate, rateDoubt } = this.estimator;
    return rateDoubt < 0.15 * rate && rate > SLOWEST_RATE && rate < FASTEST_RATE;
  }

  /** Fitted, and seldom surprised of late. */
  get steady(): boolean {
    return this.fitted && this.#unrest < UNREST.fit;
  }

  observe(input: Observation): void {
    this.estimator.ceiling = input.ceiling ?? 1;
    this.#noteMash(input);
    if (!this.#attend(input)) return;
    const { reading, target, seconds } = input;
    const blind = reading === null || atTheBoil(input, reading);
    const sameProbe = input.probe === this.#probe;
    this.#noteChanges(input);
    this.#handOver();
    if (reading !== null) this.#noteReading(reading, blind, this.#path === 'tube' ? JUMP.tube : JUMP.kettle);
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
      this.#step(input, blind);
      this.#seconds = this.#onSeconds = this.#readingSum = 0;
    }
  }

  /** Starts again from what is known of the lags. */
  forgetVolume(): void {
    this.store = new SecondStore();
    this.#standingIn = this.#malt = false;
    this.#water = this.#waitedSeconds = null;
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

  /** Begins and ends the second store, as malt comes and goes. */
  #noteMash({ seconds, malt = 'out', pouring = false, target, reading, elements, watts }: Observation): void {
    const path = this.#path;
    const [before, now] = [this.#malt, malt !== 'out'];
    this.#malt = now;
    this.#watts[elements] = watts;
    if (before && !now && !isApart(path)) this.store = new SecondStore();
    if (now && !before) this.#water = this.known?.sameVolume ? { ...this.known } : null;
    this.#beforePour = pouring && malt === 'in' ? (this.#beforePour ?? reading) : null;
    const infused = this.#beforePour !== null && reading !== null && reading > this.#beforePour + INFUSION;
    this.#diluted = now && (this.#diluted || infused);
    const anew = !before || infused || (elements !== this.#elements && !isApart(path));
    if (!now) this.#waitedSeconds = null;
    else if (this.#waitedSeconds !== null) this.#waitedSeconds += seconds;
    else if (anew) this.#waitedSeconds = 0;
    const waited = (this.#waitedSeconds ?? 0) > STIRRING_IN_SECONDS;
    this.#stirringIn = waited && target === null;
    if (reading === null || target === null) return;

    if (isApart(path) && !this.store.model) this.store.beginApart(path, reading);
    if (this.#waitedSeconds === null || malt !== 'in' || infused) return;
    if (isApart(path)) {
      this.store.circuit?.refill(reading);
      this.store.pace?.doubtVolume();
    } else {
      this.store = new SecondStore();
      this.store.beginMash(path, this.#waterWith(elements), this.known?.mash, reading);
    }
    if (waited) {
      this.estimator.doubtVolume();
      this.#last = null;
    }
    this.#waitedSeconds = null;
  }

  #waterWith(elements: Elements): Water | null {
    if (!this.#water) return null;
    const water = { ...this.#water, rateDoubt: 0, diluted: this.#diluted };
    if (water.elements === elements) return water;
    const [now, then] = [this.#watts[elements], this.#watts[water.elements]];
    if (now && then) return { ...water, rate: (water.rate * now) / then, rateDoubt: 0.05 };
    const rate = (water.rate * powerGuess(elements)) / powerGuess(water.elements);
    return { ...water, rate, rateDoubt: ELEMENTS_DOUBT };
  }

  /** Between the estimator and the second store's model, when the one in charge has changed. */
  #handOver(): void {
    const { store, estimator } = this;
    if ((store.model !== null) === this.#standingIn) return;
    this.#standingIn = !this.#standingIn;
    this.misfit = false;
    this.#unrest = 0;
    if (this.#standingIn) {
      // What the estimator made of a mash that was not mixed is worthless.
      if (this.#water) this.known = { ...this.#water };
      if (this.known && store.found) this.known.mash = store.found;
      return;
    }
    const { known } = this;
    if (known) {
      if (this.#malt) delete known.mash;
      estimator.recall(known, known.sameVolume);
      if (this.#elements && this.#elements !== known.elements) {
        estimator.changeElements(powerGuess(this.#elements) / powerGuess(known.elements));
      }
    }
    estimator.wake();
    this.#last = null;
  }

  #step(input: Observation, blind: boolean): void {
    const { store, estimator } = this;
    const power = this.#onSeconds / STEP;
    const mean = this.#readingSum / STEP;
    const misleading = blind || this.#stirringIn || this.#remixSeconds > 0;
    const noise = misleading ? this.resolution ** 2 : this.#noise.measure(mean, power);
    if (!this.#standingIn) {
      if (misleading) estimator.coast(power);
      else this.#learn(input, power, mean, noise);
    }
    store.step({
      power,
      flowing: input.mixing,
      reading: blind ? null : mean,
      // A circuit allows for the pump. To a mash that may be mixed, a rest of the pump is a gap.
      jumped: this.#jumped || this.#stirringIn || (misleading && !store.circuit),
      noise,
      spread: this.#noise.spread,
      resting: Math.abs((input.target ?? Infinity) - mean) < 0.5,
    });
    this.#jumped = false;
    if (store.pace?.measured) {
      const rate = clamp(store.pace.rate, SLOWEST_RATE, FASTEST_RATE);
      const loss = Math.min(store.pace.loss, GREATEST_LOSS);
      this.known = { version: 1, elements: input.elements, rate, loss, lag: APART_LAG, sameVolume: true, apart: true };
    }
  }

  /** False while no heat is wanted or on its way: there is then nothing to learn, and nothing is computed. */
  #attend({ seconds, delivered, target, reading }: Observation): boolean {
    if (delivered === 0 && target === null) {
      this.#idleSeconds += seconds;
      this.#asleep ||= this.#idleSeconds > 4 * this.estimator.lag + 120;
      return !this.#asleep;
    }
    if (this.#asleep) {
      this.estimator.wake();
      if (reading !== null) this.store.circuit?.refill(reading);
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

  #noteReading(reading: number, blind: boolean, jump: number): void {
    const change = this.#last === null ? Infinity : Math.abs(reading - this.#last);
    this.#noise.noteChange(change);
    if (change <= jump && !blind) return;
    this.#jumped = true;
    this.estimator.follow(reading, this.resolution / 2);
    this.#readingSum = reading * this.#seconds;
    this.#noise.skipTo(reading);
  }

  #learn({ target, elements, boiling }: Observation, power: number, mean: number, noise: number): void {
    const { estimator } = this;
    estimator.learn(power, mean, noise);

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
    const ramping = estimator.settles - estimator.reading > 0.25 * rate * (estimator.ceiling - estimator.holding) * lag;
    if (ramping || !known.sameVolume || known.elements !== elements) known.rate = rate;
    known.loss = clamp((estimator.lossAt(70) * known.rate) / rate, 0, GREATEST_LOSS);
    known.lag = lag;
    known.elements = elements;
    known.sameVolume = true;
  }
}

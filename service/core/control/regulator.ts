// How much heat one vessel needs: the model or PID, inside rules that hold whatever either of them thinks.
import type { Elements, Settings } from '../settings/schema.js';
import { Cascade } from './cascade.js';
import type { Downstream } from './cascade.js';
import { heatingSeconds, litresHeated, mashSeconds } from './forecast.js';
import { Ledger } from './ledger.js';
import { parseMemory } from './memory.js';
import { Observer, atTheBoil, powerGuess } from './observer.js';
import type { Observation } from './observer.js';
import { Pid, clamp } from './pid.js';
import { headStart, predictiveDuty, shortestPulse } from './predictive.js';
import type { Lull } from './pump.js';
import { isApart } from './second-store.js';
import type { Path } from './second-store.js';
import { Stillness } from './stillness.js';

export interface RegulatorInput extends Observation {
  /** The shortest time for which the elements can be on, or off. */
  minSwitchSeconds: number;
  control: Settings['control'];
  lull?: Lull;
  /** Given when the target is for the far end of the path, and not for the vessel itself. */
  downstream?: Downstream;
  /** With no more than holding power. */
  gently?: boolean;
}

const MISFIT =
  'The readings do not follow the heat as a kettle would, so PID controls the temperature for now. ' +
  'Check that the probe is in the liquid and that the liquid is mixed.';
const STILL =
  'The reading has not moved at all for minutes, so the heat is limited to what held the temperature before. ' +
  'Check the probe against a thermometer.';

/** °C. The model gives no heat further above the target than this, and does not rest further below it. */
const CLOSE = 0.25;
/** The step between two probes fades with this time constant. */
const HAND_OVER_SECONDS = 30;
/** Probes that differ by more than this many °C are not in the same liquid, and the new one counts at once. */
const LARGEST_HAND_OVER = 3;
/** A stall turns the power up to full over this long. */
const PUSH_SECONDS = 60;
/** °C that the reading in a still mash may sag without being stalled, as long as it has moved in so many seconds. */
const SAG = { degrees: 0.8, movedSeconds: 120 };
/** °C that the grain has still to gain, above which it starts to count as soaking, and under which it stops. */
const SOAKING = { from: 0.8, until: 0.4 };
/** °C over `maxDifference` that a fall in a tube's flow may bring, and the least over the target that leaves room to heat. */
const SURGE = { over: 0.2, least: 1.7 };
/** The duty that a gentle hold may use: a multiple of holding, something more, and how fast that may change a second. */
const GENTLE = { room: 1.25, least: 0.02, change: 0.001 };
/** How long this much power may leave the reading exactly as it is, near the target and far from it. */
const FUTILE = { duty: 0.75, nearSeconds: 150, farSeconds: 360 };

export class Regulator {
  /** Why PID has taken over from the model, or the heat is limited, while that lasts. */
  warning: string | null = null;
  readonly stillness = new Stillness();
  /** With no probe in it, the power shows that the grain is still taking up heat. */
  soaking = false;
  /** What the vessel's own probe is being held at. On a path, that is not the grain's target. */
  aim: number | null = null;

  readonly #observer: Observer;
  readonly #pid = new Pid();
  #cascade: Cascade | null = null;
  readonly #path: Path | undefined;
  #gentleDuty: number | null = null;
  #ceiling = 1;
  #probe = '';
  #elements: Elements | null = null;
  #reading: number | null = null;
  #regulating = false;
  #on = false;
  /** How much higher this probe reads than the last one did, fading to 0. */
  #handOver = 0;
  #stalledAt = 0;
  #stalledSeconds = 0;
  #futileSeconds = 0;

  /** `memory` is what `memory()` returned. Anything else is ignored. A plain kettle has no `path`. */
  constructor(memory?: unknown, path?: Path) {
    this.#path = path;
    this.#observer = new Observer(parseMemory(memory, isApart(path)), path);
  }

  /** The wort is wanted as far above the grain's target as it may be. */
  get limited(): boolean {
    return this.#cascade?.limited ?? false;
  }

  /** The duty, 0 to 1. To be called every tick, whether or not heat is wanted. */
  update(asked: RegulatorInput): number {
    const input = this.#forVessel(asked);
    const { reading, target, control } = input;
    this.aim = target;
    this.#observer.observe(input);
    this.#track(input);
    this.#noteSoaking(input);
    let duty = 0;
    if (reading === null || target === null) {
      this.#pid.rest();
      this.#stalledSeconds = 0;
    } else if (control.method === 'pid') {
      duty = this.#pidDuty(input, reading, target + this.#handOver);
    } else {
      duty = this.#modelDuty(input, reading, target + this.#handOver);
    }
    const misfit = this.#observer.misfit && this.#observer.awake && control.method === 'model';
    this.warning = this.stillness.suspect ? STILL : misfit ? MISFIT : null;
    const most = Math.min(this.stillness.limit, this.#ceiling, this.#gentleLimit(input));
    return Math.min(duty, most, duty > 0 ? this.#safeDuty(asked) : 1);
  }

  /** Seconds until the reading arrives. Null while the kettle is not known, or when it cannot get that hot. */
  secondsToHeat(from: number, to: number, ceiling = this.#ceiling): number | null {
    const { known, awake, store, reading } = this.#observer;
    if (to <= from) return 0;
    if (known === null) return null;
    const rate = (ceiling * known.rate * powerGuess(this.#elements ?? known.elements)) / powerGuess(known.elements);
    const kettle = { ...known, rate };
    // Heat on its way counts only for a ramp that starts from here.
    const fromHere = awake && Math.abs(from - reading) < 1;
    if (store.model === null) return heatingSeconds(kettle, from, fromHere ? this.#observer.settles : from, to);
    return mashSeconds(kettle, store.model, this.#cascade, fromHere, ceiling, from, to);
  }

  /** The volume, from the watts of the elements in use. Null until this brew has measured their heating rate. */
  litres(watts: number): number | null {
    const { known } = this.#observer;
    // A tank's water cannot be told from the tun's.
    if (this.#path === 'coil') return null;
    return known?.sameVolume && known.elements === this.#elements ? litresHeated(known, watts) : null;
  }

  /** What has been learnt, as JSON. */
  memory(): unknown {
    const { known } = this.#observer;
    return known && { ...known };
  }

  /** A new brew starts: the lags are likely the same, the volume may not be. */
  forgetVolume(): void {
    this.#observer.forgetVolume();
    this.#cascade = null;
    this.#pid.reset();
    this.#stalledSeconds = 0;
  }

  /** Turns the grain's target into the vessel's. */
  #forVessel(input: RegulatorInput): RegulatorInput {
    const { downstream } = input;
    if (!downstream) {
      this.#cascade = null;
      return input;
    }
    const grainShare = this.#observer.store.circuit?.grainShare ?? 1;
    return { ...input, target: (this.#cascade ??= new Cascade()).update(input, downstream, grainShare) };
  }

  /** Whichever law asks for it, a tube gets no more heat than a fall in the flow would make safe. */
  #safeDuty({ downstream, target }: RegulatorInput): number {
    const { circuit } = this.#observer.store;
    if (this.#path !== 'tube' || !circuit || !downstream || target === null) return 1;
    return circuit.safeDuty(target + Math.max(SURGE.least, downstream.maxDifference + SURGE.over));
  }

  /** The holding power is only an estimate, so it gets some room. It may grow, but not as fast as cold malt asks. */
  #gentleLimit({ gently, seconds }: RegulatorInput): number {
    if (!gently) this.#gentleDuty = null;
    else {
      const { holding, knownHolding } = this.#observer;
      const wanted = GENTLE.room * Math.max(holding, knownHolding ?? 0) + GENTLE.least;
      const before = this.#gentleDuty ?? wanted;
      this.#gentleDuty = clamp(wanted, before - GENTLE.change * seconds, before + GENTLE.change * seconds);
    }
    return this.#gentleDuty ?? 1;
  }

  #noteSoaking({ control, downstream, malt }: RegulatorInput): void {
    const { store, knownHolding } = this.#observer;
    const { circuit } = store;
    if (!circuit || malt !== 'in' || control.method !== 'model' || (downstream?.grain ?? null) !== null) {
      this.soaking = false;
      return;
    }
    // A tube holds too little for its own model to follow a change of flow quickly. Its power says it sooner.
    const holding = (this.#path === 'tube' ? knownHolding : null) ?? 1;
    const behind = Math.max(circuit.behind, (circuit.rise * (circuit.recentPower - holding)) / 2);
    this.soaking = behind > (this.soaking ? SOAKING.until : SOAKING.from);
  }

  #track({ seconds, reading, probe, elements, target, delivered, ceiling = 1 }: RegulatorInput): void {
    if (this.#handOver !== 0) this.#handOver *= Math.exp(-seconds / HAND_OVER_SECONDS);
    if (probe !== this.#probe && reading !== null && this.#reading !== null) {
      const step = reading - this.#reading;
      this.#pid.shift(step);
      this.#handOver = this.#regulating && Math.abs(step) <= LARGEST_HAND_OVER ? this.#handOver + step : 0;
    }
    const error = reading === null || target === null ? null : target - reading;
    this.stillness.update(this.#observer, seconds, delivered, reading !== this.#reading, error);
    if (seconds > 0) this.#on = delivered > 0;
    this.#ceiling = ceiling;
    this.#probe = probe;
    this.#elements = elements;
    this.#reading = reading;
    this.#regulating = target !== null;
  }

  #pidDuty({ seconds, control, elements }: RegulatorInput, reading: number, target: number): number {
    return this.#pid.update(seconds, reading, target, control.pid[elements], control, this.#ceiling);
  }

  #modelDuty(input: RegulatorInput, reading: number, target: number): number {
    const observer = this.#observer;
    const error = target - reading;
    const push = this.#push(input, reading, error);
    const modelled = !observer.misfit && !atTheBoil(input, reading);
    if (modelled) this.#pid.rest();
    const { model } = observer.store;
    let duty: number;
    if (!modelled) duty = this.#pidDuty(input, reading, target);
    else if (model) duty = model.duty(target, input.control.tolerance);
    else duty = predictiveDuty(observer, target + headStart(observer, input.lull), input.minSwitchSeconds, this.#on);
    // A model can explain a dead-still reading away as a feeble heater, and would then keep up the heat for ever.
    const pressing = Math.min(duty, this.stillness.limit) > FUTILE.duty * this.#ceiling;
    const futile = modelled && !model && pressing && this.stillness.seconds > 0;
    this.#futileSeconds = futile ? this.#futileSeconds + input.seconds : 0;
    if (this.#futileSeconds > (error <= CLOSE ? FUTILE.nearSeconds : FUTILE.farSeconds)) observer.giveUp();

    if (error < -CLOSE) return 0;
    // Heat that is said to be on its way must show in the reading before it is believed.
    if (error >= input.control.pidStart && this.stillness.seconds >= (observer.fitted ? 45 : 10)) return 1;
    return Math.max(duty, push);
  }

  /** The least duty. A reading stuck below the target gets ever more heat, until it moves or safety steps in. */
  #push({ seconds, minSwitchSeconds }: RegulatorInput, reading: number, error: number): number {
    const { resolution, estimator, store } = this.#observer;
    const sagging = store.model instanceof Ledger && this.stillness.seconds < SAG.movedSeconds;
    const pulse = Math.min(1, shortestPulse(this.#observer, minSwitchSeconds));
    const close = Math.max(sagging ? SAG.degrees : CLOSE, 0.75 * resolution) + pulse;
    if (error <= close || Math.abs(reading - this.#stalledAt) > 0.1) {
      this.#stalledAt = reading;
      this.#stalledSeconds = 0;
    } else {
      this.#stalledSeconds += seconds;
    }
    return clamp((this.#stalledSeconds - 60 - Math.min(estimator.lag, 180)) / PUSH_SECONDS, 0, 1);
  }
}

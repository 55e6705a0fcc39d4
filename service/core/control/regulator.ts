// How much heat one vessel needs: the model or PID, inside rules that hold whatever either of them thinks.
import type { Elements, Settings } from '../settings/schema.js';
import { heatingSeconds, litresHeated } from './forecast.js';
import { parseMemory } from './memory.js';
import { Observer, atTheBoil, powerGuess } from './observer.js';
import type { Observation } from './observer.js';
import { Pid, clamp } from './pid.js';
import { headStart, predictiveDuty, shortestPulse } from './predictive.js';
import type { Lull } from './pump.js';
import { Stillness } from './stillness.js';

export interface RegulatorInput extends Observation {
  /** The shortest time for which the elements can be on, or off. */
  minSwitchSeconds: number;
  control: Settings['control'];
  lull?: Lull;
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
/** How long this much power may leave the reading exactly as it is, near the target and far from it. */
const FUTILE = { duty: 0.75, nearSeconds: 150, farSeconds: 360 };

export class Regulator {
  /** Why PID has taken over from the model, or the heat is limited, while that lasts. */
  warning: string | null = null;
  readonly stillness = new Stillness();

  readonly #observer: Observer;
  readonly #pid = new Pid();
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

  /** `memory` is what `memory()` returned. Anything else is ignored. */
  constructor(memory?: unknown) {
    this.#observer = new Observer(parseMemory(memory));
  }

  /** The duty, 0 to 1. To be called every tick, whether or not heat is wanted. */
  update(input: RegulatorInput): number {
    const { reading, target, control } = input;
    this.#observer.observe(input);
    this.#track(input);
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
    return Math.min(duty, this.stillness.limit);
  }

  /** Seconds until the reading arrives. Null while the kettle is not known, or when it cannot get that hot. */
  secondsToHeat(from: number, to: number): number | null {
    const { known, awake, settles, estimator } = this.#observer;
    if (to <= from) return 0;
    if (known === null) return null;
    const rate = (known.rate * powerGuess(this.#elements ?? known.elements)) / powerGuess(known.elements);
    // Heat on its way counts only for a ramp that starts from here.
    const fromHere = awake && Math.abs(from - estimator.reading) < 1;
    return heatingSeconds({ ...known, rate }, from, fromHere ? settles : from, to);
  }

  /** The volume, from the watts of the elements in use. Null until this brew has measured their heating rate. */
  litres(watts: number): number | null {
    const { known } = this.#observer;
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
    this.#pid.reset();
    this.#stalledSeconds = 0;
  }

  #track({ seconds, reading, probe, elements, target, delivered }: RegulatorInput): void {
    if (this.#handOver !== 0) this.#handOver *= Math.exp(-seconds / HAND_OVER_SECONDS);
    if (probe !== this.#probe && reading !== null && this.#reading !== null) {
      const step = reading - this.#reading;
      this.#pid.shift(step);
      this.#handOver = this.#regulating && Math.abs(step) <= LARGEST_HAND_OVER ? this.#handOver + step : 0;
    }
    const error = reading === null || target === null ? null : target - reading;
    this.stillness.update(this.#observer, seconds, delivered, reading !== this.#reading, error);
    if (seconds > 0) this.#on = delivered > 0;
    this.#probe = probe;
    this.#elements = elements;
    this.#reading = reading;
    this.#regulating = target !== null;
  }

  #pidDuty({ seconds, control, elements }: RegulatorInput, reading: number, target: number): number {
    return this.#pid.update(seconds, reading, target, control.pid[elements], control);
  }

  #modelDuty(input: RegulatorInput, reading: number, target: number): number {
    const observer = this.#observer;
    const error = target - reading;
    const push = this.#push(input, reading, error);
    const modelled = !observer.misfit && !atTheBoil(input, reading);
    if (modelled) this.#pid.rest();
    const duty = modelled
      ? predictiveDuty(observer, target + headStart(observer, input.lull), input.minSwitchSeconds, this.#on)
      : this.#pidDuty(input, reading, target);
    // A model can explain a dead-still reading away as a feeble heater, and would then keep up the heat for ever.
    const futile = modelled && Math.min(duty, this.stillness.limit) > FUTILE.duty && this.stillness.seconds > 0;
    this.#futileSeconds = futile ? this.#futileSeconds + input.seconds : 0;
    if (this.#futileSeconds > (error <= CLOSE ? FUTILE.nearSeconds : FUTILE.farSeconds)) observer.giveUp();

    if (error < -CLOSE) return 0;
    // Heat that is said to be on its way must show in the reading before it is believed.
    if (error >= input.control.pidStart && this.stillness.seconds >= (observer.fitted ? 45 : 10)) return 1;
    return Math.max(duty, push);
  }

  /** The least duty. A reading stuck below the target gets ever more heat, until it moves or safety steps in. */
  #push({ seconds, minSwitchSeconds }: RegulatorInput, reading: number, error: number): number {
    const { resolution, estimator } = this.#observer;
    const close = Math.max(CLOSE, 0.75 * resolution) + Math.min(1, shortestPulse(this.#observer, minSwitchSeconds));
    if (error <= close || Math.abs(reading - this.#stalledAt) > 0.1) {
      this.#stalledAt = reading;
      this.#stalledSeconds = 0;
    } else {
      this.#stalledSeconds += seconds;
    }
    return clamp((this.#stalledSeconds - 60 - Math.min(estimator.lag, 180)) / PUSH_SECONDS, 0, 1);
  }
}

// PID gains by the relay method: heat goes on below the target and off above it, and the swings show what the kettle
// is like. Gains are then rehearsed on that kettle, and kept only if they beat the defaults.
import { SETTINGS } from '../settings/schema.js';
import type { Gains, Settings } from '../settings/schema.js';
import type { Kettle } from './kettle.js';
import { Observer } from './observer.js';
import { clamp } from './pid.js';
import { costAgainst, gainsToTry, rehearse } from './rehearsal.js';
import type { Performance, Stage } from './rehearsal.js';

export type AutotuneOutcome = { gains: Gains } | { failure: string };
export interface AutotuneStep {
  duty: number;
  percent: number;
  outcome?: AutotuneOutcome;
}

/** °C either side of the target, so that noise does not switch the heat. */
const HYSTERESIS = 0.15;
/** A swing is a pulse of heat and the fall back through the target. */
const SWINGS = 3;
/** It goes on to this many while the kettle is still not clear. */
const MOST_SWINGS = 8;
/** Once swinging has taken this long, one swing fewer will do. */
const HURRY_SECONDS = 3600;
const TIME_OUT_SECONDS = 4 * 3600;
/** The reading must move this many °C in this time. */
const MOVEMENT = { degrees: 0.25, seconds: 30 * 60 };
const PERCENT = { atTarget: 20, swung: 95 };

const { kp, ki, kd } = SETTINGS.control.pid.primary;
const DEFAULT_GAINS: Gains = { kp: kp.default, ki: ki.default, kd: kd.default };

const FAILURES = {
  stuck: 'The temperature has not moved for 30 minutes. Check the probe and the element, or choose another target.',
  timeOut: 'It timed out after 4 hours. Start with the water near the target, and take the lid off so that it cools.',
  unclear:
    'The swings did not follow the heat. Keep the water mixed and undisturbed, well below the boil, and try again.',
  noBetter: 'No gains were clearly better than the defaults on this kettle. The `model` control method needs none.',
};

interface Trials {
  stage: Stage;
  defaults: Performance[];
  untried: Gains[];
  best: Gains | null;
  bestCost: number;
}

export class Autotune {
  readonly #target: number;
  readonly #control: Settings['control'];
  readonly #observer = new Observer(null);
  #seconds = 0;
  #start: number | null = null;
  #heating = false;
  #switches = 0;
  #swingingSeconds = 0;
  #movedAt = -Infinity;
  #stillSeconds = 0;
  #percent = 0;
  #trials: Trials | null = null;
  #outcome: AutotuneOutcome | null = null;

  constructor(target: number, control: Settings['control']) {
    this.#target = target;
    this.#control = control;
  }

  /** `delivered` is the share of those seconds that the elements were really on; by default, what was asked. */
  update(seconds: number, reading: number, delivered = Number(this.#heating)): AutotuneStep {
    this.#outcome ??= this.#trials ? this.#tryGains(this.#trials) : this.#swing(seconds, reading, delivered);
    if (this.#outcome === null) return { duty: Number(this.#heating), percent: this.#percent };
    return { duty: 0, percent: 'gains' in this.#outcome ? 100 : this.#percent, outcome: this.#outcome };
  }

  #swing(seconds: number, reading: number, delivered: number): AutotuneOutcome | null {
    const target = this.#target;
    this.#observer.observe({
      seconds,
      reading,
      delivered,
      target,
      probe: '',
      elements: 'primary',
      boiling: false,
      mixing: true,
    });
    this.#seconds += seconds;
    if (this.#switches > 1) this.#swingingSeconds += seconds;
    this.#stillSeconds += seconds;
    if (Math.abs(reading - this.#movedAt) >= MOVEMENT.degrees) [this.#movedAt, this.#stillSeconds] = [reading, 0];
    if (this.#stillSeconds > MOVEMENT.seconds) return { failure: FAILURES.stuck };
    if (this.#seconds > TIME_OUT_SECONDS) return { failure: FAILURES.timeOut };

    // The first pulse starts at once from the target itself, where the brewer is told to begin.
    const onBelow = this.#switches === 0 ? target + HYSTERESIS : target - HYSTERESIS;
    if (this.#heating ? reading > target + HYSTERESIS : reading < onBelow) {
      this.#heating = !this.#heating;
      this.#switches++;
    }
    this.#noteProgress(reading);
    const swings = this.#swingingSeconds > HURRY_SECONDS ? SWINGS - 1 : SWINGS;
    if (!this.#heating || this.#switches <= 2 * swings) return null;
    const { known, steady } = this.#observer;
    if (known && steady) this.#beginTrials(known);
    return this.#trials === null && this.#switches > 2 * MOST_SWINGS ? { failure: FAILURES.unclear } : null;
  }

  #noteProgress(reading: number): void {
    this.#start ??= reading;
    const { atTarget, swung } = PERCENT;
    const nearer = 1 - Math.abs(this.#target - reading) / Math.max(1, Math.abs(this.#target - this.#start));
    const percent =
      this.#switches > 1
        ? atTarget + ((swung - atTarget) * (this.#switches - 1)) / (2 * SWINGS)
        : atTarget * clamp(nearer, 0, 1);
    this.#percent = Math.max(this.#percent, Math.floor(Math.min(percent, swung)));
  }

  #beginTrials(kettle: Kettle): void {
    const { estimator, resolution } = this.#observer;
    this.#heating = false;
    const stage: Stage = {
      kettle,
      lags: estimator.lags,
      // An unrounded reading still has noise, about as much as a 12-bit probe's steps.
      resolution: Math.max(resolution, 1 / 16),
      target: this.#target,
      timing: this.#control,
    };
    this.#percent = PERCENT.swung;
    this.#trials = {
      stage,
      defaults: rehearse(stage, DEFAULT_GAINS),
      untried: gainsToTry(stage),
      best: null,
      bestCost: Infinity,
    };
  }

  /** One set a tick, so that a tick stays short on a small Pi. */
  #tryGains(trials: Trials): AutotuneOutcome | null {
    const gains = trials.untried.pop();
    if (!gains) return trials.best ? { gains: trials.best } : { failure: FAILURES.noBetter };
    const cost = costAgainst(rehearse(trials.stage, gains), trials.defaults);
    if (cost < trials.bestCost) [trials.best, trials.bestCost] = [gains, cost];
    return null;
  }
}

import type { Settings } from '../settings/schema.js';

const STOP_HYSTERESIS = 2;

/** A time without heat that is known in advance. */
export interface Lull {
  inSeconds: number;
  seconds: number;
}

export interface PumpDecision {
  /** Null is off at once, whatever the relay's minimum time. */
  on: boolean | null;
  resting: boolean;
  /** The next rest of a pump. A stirrer's leaves the heat on. */
  lull?: Lull;
}

/** The pump's or stirrer's rests, and its stop near the boil, where it would cavitate. */
export class Pump {
  #tooHot = false;

  decide(
    wanted: boolean,
    restClockMs: number | null,
    reading: number | null,
    settings: Settings['pump'],
  ): PumpDecision {
    if (reading !== null) this.#tooHot = reading >= settings.stopTemperature - (this.#tooHot ? STOP_HYSTERESIS : 0);
    if (!wanted || this.#tooHot) return { on: null, resting: false };
    if (restClockMs === null) return { on: true, resting: false };
    const { kind, cycle, rest } = settings;
    const unitMs = kind === 'stirrer' ? 1000 : 60_000;
    const msToRest = cycle * unitMs - (restClockMs % ((cycle + rest) * unitMs));
    if (msToRest <= 0) return { on: false, resting: true };
    const lull = kind === 'pump' ? { inSeconds: msToRest / 1000, seconds: rest * 60 } : undefined;
    return { on: true, resting: false, lull };
  }
}

import { clamp } from './pid.js';

/** Shorter than a mains cycle, a pulse would do nothing but wear a relay. */
const SHORTEST_PULSE_MS = 20;

/** Turns a duty into one pulse per window. It counts time really on, so a pulse that had to wait is still whole. */
export class Modulator {
  #windowMs = 0;
  #intoWindowMs = 0;
  #onMs = 0;
  #quotaMs = 0;
  #pulseOver = false;
  /** Time on that is owed, or was overpaid, because a relay's minimum times did not fit the window. */
  #owedMs = 0;
  #duty = 0;
  #minSwitchMs = 0;
  #on = false;
  #sincePulseBeganMs = Infinity;

  elapse(ms: number, on: boolean): void {
    const onMs = on ? ms : 0;
    this.#onMs += onMs;
    this.#intoWindowMs += ms;
    this.#sincePulseBeganMs = (on && !this.#on ? 0 : this.#sincePulseBeganMs) + ms;
    this.#on = on;
    const mostMs = Math.max(this.#minSwitchMs, this.#windowMs);
    this.#owedMs = clamp(this.#owedMs + this.#duty * ms - onMs, -mostMs, mostMs);
    // With nothing asked, no window is under way, so that heat starts the moment it is wanted.
    if (this.#intoWindowMs >= this.#windowMs || (this.#duty === 0 && this.#onMs === 0)) {
      [this.#intoWindowMs, this.#onMs, this.#pulseOver] = [0, 0, false];
    }
  }

  wantsOn(duty: number, windowMs: number, minSwitchMs: number): boolean {
    [this.#duty, this.#windowMs, this.#minSwitchMs] = [duty, windowMs, minSwitchMs];
    this.#quotaMs = Math.round(duty * windowMs);
    if (duty >= 1) return true;
    // A relay with short minimum times still closes only once a window.
    if (minSwitchMs > 0) return duty > 0 && this.#owedMs > 0 && (this.#on || this.#sincePulseBeganMs >= windowMs);
    if (this.#onMs > 0 && this.#onMs >= this.#quotaMs) this.#pulseOver = true;
    return !this.#pulseOver && this.#quotaMs >= SHORTEST_PULSE_MS;
  }

  msToNextChange(on: boolean): number {
    if (this.#duty === 0 || this.#duty >= 1 || this.#minSwitchMs > 0) return Infinity;
    const windowLeftMs = this.#windowMs - this.#intoWindowMs;
    return on ? Math.min(windowLeftMs, this.#quotaMs - this.#onMs) : windowLeftMs;
  }
}

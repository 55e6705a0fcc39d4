import { GIVEN_UP } from './inputs.js';

// Readings come on one-second ticks that jitter, so each time lies half a tick short of its whole second.
const STALE_MS = 5500;
const CONFIRM_MS = 2500;

const LOWEST = -40;
const HIGHEST = 125;
/** A larger change between two readings is believed only once it has lasted. */
const JUMP = 2.1;
const LARGEST_RAMP_STEP = 30;
const RAMP_STEP_WITHIN_MS = 90_000;
const STEADY_READINGS = 5;

/** What a DS18B20 reports after losing power, and with its data line held low. -127 and 127.9 are out of range. */
const isErrorValue = (value: number): boolean => value === 85 || value === 0;

/** Decides which of one probe's raw readings to believe. */
export class ProbeCheck {
  /** The last believed reading, before any offset. Null once it is stale. */
  value: number | null = null;
  #last: number | null = null;
  #goodAt: number;
  #goodRun = 0;
  #step = 0;
  #stepBefore = 0;
  #steppedAt = 0;
  #doubted: number | null = null;
  #doubtedSince = 0;
  #doubtedAt = 0;
  #jump = 0;
  #lost = false;

  constructor(nowMs: number) {
    this.#goodAt = nowMs - 1000;
  }

  /** It has had its time to answer, and has not. */
  get lost(): boolean {
    return this.#lost;
  }

  get steady(): boolean {
    return this.#goodRun >= STEADY_READINGS;
  }

  update(nowMs: number, raw: number | null | undefined): void {
    if (typeof raw === 'number' && raw >= LOWEST && raw <= HIGHEST && this.#believes(nowMs, raw)) {
      this.#accept(nowMs, raw);
    }
    if (raw === GIVEN_UP) this.#goodAt = -Infinity;
    this.#lost = nowMs - this.#goodAt >= STALE_MS;
    if (this.#lost) {
      this.value = null;
      this.#goodRun = 0;
    }
  }

  #believes(nowMs: number, raw: number): boolean {
    if (isErrorValue(raw)) return this.value !== null && this.#continuesRamp(nowMs, raw - this.value);
    if (this.#last === null || Math.abs(raw - this.#last) <= JUMP) return true;
    if (!this.#bearsOutJump(nowMs, raw)) {
      this.#doubtedSince = nowMs;
      this.#jump = raw - this.#last;
    }
    this.#doubted = raw;
    this.#doubtedAt = nowMs;
    return nowMs - this.#doubtedSince >= CONFIRM_MS;
  }

  /** The reading stays where it jumped to, or runs on the same way, as it does over a dry element. */
  #bearsOutJump(nowMs: number, raw: number): boolean {
    if (this.#doubted === null || nowMs - this.#doubtedAt >= STALE_MS) return false;
    const change = raw - this.#doubted;
    if (Math.abs(change) <= JUMP) return true;
    return change * this.#jump > 0 && Math.abs(change) <= Math.min(LARGEST_RAMP_STEP, 2 * Math.abs(this.#jump));
  }

  /** An error value is real only if the readings were already coming towards it in steps of that size. */
  #continuesRamp(nowMs: number, change: number): boolean {
    const size = Math.abs(change);
    if (size <= 0.5) return true;
    if (size <= 1 && (this.#step === 0 || Math.abs(this.#step) >= size / 2)) return true;
    const isLike = (step: number): boolean => step / change >= 0.6 && step / change <= 3;
    return isLike(this.#step) && isLike(this.#stepBefore) && nowMs - this.#steppedAt <= RAMP_STEP_WITHIN_MS;
  }

  #accept(nowMs: number, raw: number): void {
    if (this.#last !== null && raw !== this.#last) {
      this.#stepBefore = this.#step;
      this.#step = raw - this.#last;
      this.#steppedAt = nowMs;
    }
    this.value = this.#last = raw;
    this.#goodAt = nowMs;
    this.#goodRun += 1;
    this.#doubted = null;
  }
}

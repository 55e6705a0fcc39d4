// Heat and pumps that no timer will end may run only so long with nobody there.
import type { Limits } from './inputs.js';
import type { Trend } from './trend.js';

export const WARNING_MINUTES = 10;
const MINUTE_MS = 60_000;

/** Above this, a reading that gains no more than this in this long may be boiling, whatever the settings say. */
const FLAT = { above: 88, rise: 0.2, seconds: 300 };
/** A reading that climbs this far beyond where it stood still was only slow. */
const CLIMBED_ON = 1;

/**
 * What will end an activity's heat and pump if nobody comes: a running `timer`, or else the limit for a `brew` or for
 * `manual` mode. Both give way to the one for an open boil; that for a manual `countdown` too long to honour does not.
 */
export type Ending = 'timer' | 'brew' | 'manual' | 'countdown';

export interface Allowance {
  limit: Exclude<keyof Limits, 'blindSpargeMinutes'>;
  leftMs: number;
}

export class Attendance {
  /** Since the latest of: a step's start, a timer's running, and a person's act. */
  #quietMs: number;
  #nowMs = 0;
  /** How long it had been quiet when the wort began to boil. */
  #boilingFromMs: number | null = null;
  #flatAt: number | null = null;

  constructor(
    readonly limits: Limits,
    quietMs: number,
  ) {
    this.#quietMs = quietMs;
  }

  get quietMs(): number {
    return this.#quietMs;
  }

  restart(nowMs: number): void {
    [this.#nowMs, this.#quietMs, this.#boilingFromMs] = [nowMs, 0, null];
  }

  /** Whether the hottest heated vessel, if any, has stopped rising where it may be boiling. */
  isFlat(trend: Trend | undefined): boolean {
    if (!trend || trend.level <= FLAT.above) this.#flatAt = null;
    else if (trend.rise(FLAT.seconds) <= FLAT.rise) this.#flatAt = trend.level;
    else if (this.#flatAt !== null && trend.level > this.#flatAt + CLIMBED_ON) this.#flatAt = null;
    return this.#flatAt !== null;
  }

  /** Null while a timer will do the ending. */
  update(nowMs: number, ending: Ending, heats: boolean, boiling: boolean): Allowance | null {
    this.#quietMs += nowMs - this.#nowMs;
    this.#nowMs = nowMs;
    if (ending === 'timer') {
      this.restart(nowMs);
      return null;
    }
    const { limits } = this;
    const manual = ending !== 'brew' && (heats || limits.manualHeatMinutes < limits.unattendedMinutes);
    const limit = manual ? 'manualHeatMinutes' : 'unattendedMinutes';
    const usualMs = limits[limit] * MINUTE_MS;
    this.#boilingFromMs = boiling ? (this.#boilingFromMs ?? this.#quietMs) : null;
    if (this.#boilingFromMs === null || ending === 'countdown') return { limit, leftMs: usualMs - this.#quietMs };

    // A long ramp may have used up the time for an open boil, and the brewer is still owed the warning.
    const openMs = limits.openBoilMinutes * MINUTE_MS;
    const warnedMs = Math.min(usualMs, this.#boilingFromMs + Math.min(openMs, WARNING_MINUTES * MINUTE_MS));
    return { limit: 'openBoilMinutes', leftMs: Math.max(openMs, warnedMs) - this.#quietMs };
  }
}

import type { VesselDescription } from '../rig/description.js';
import { isDryFiring, isRisingFast } from './dry-fire.js';
import { NoRiseCheck } from './no-rise.js';
import { isHeatingUnasked, isStillRising } from './stuck-relay.js';
import { KEPT_SECONDS, Trend } from './trend.js';
import type { SafetyView, VesselView } from './view.js';

/** Water boils above this wherever people brew, even on a probe that reads low. */
const LOWEST_BOIL = 88;
const DEFAULT_TOLERANCE = 0.3;
/** A reading that has not moved for this long would not show the ceiling either. */
const UNSEEING_SECONDS = 360;
/** With `boil.detect` off, nothing else would end full power against a reading that is frozen near the boil. */
const LONGEST_STILL_PLATEAU_SECONDS = 1800;
/** A reading above a target that has just come down is no sign of a relay that outruns the controller. */
const LOWERED_TARGET_SECONDS = 270;

export type HeaterFault = 'no-rise' | 'dry-fire' | 'stuck-relay';

/** Compares one vessel's readings with the heat that it was given. */
export class VesselWatch {
  #checks: { trend: Trend; noRise: NoRiseCheck } | null = null;
  #probe: string | null = null;
  #sampledAt = 0;
  #onMs = 0;
  #target: number | null = null;
  #sinceLowered = Infinity;

  constructor(readonly vessel: VesselDescription) {}

  viewIn({ vessels }: SafetyView): VesselView {
    return vessels[this.vessel.name] as VesselView;
  }

  get trend(): Trend | undefined {
    return this.#checks?.trend;
  }

  get unseeing(): boolean {
    return this.#checks === null || this.#checks.trend.sinceChange > UNSEEING_SECONDS;
  }

  forget(): void {
    this.#checks = null;
  }

  /** Whether the readings still show the fault. With the heat off, nothing can show that of `no-rise`. */
  shows(fault: 'dry-fire' | 'stuck-relay'): boolean {
    if (this.#checks === null) return false;
    return fault === 'dry-fire' ? isRisingFast(this.#checks.trend) : isStillRising(this.#checks.trend);
  }

  /** Trends are kept of the `raw` reading, so that a changed offset is no rise or fall. */
  update(nowMs: number, view: SafetyView, raw: number | null, reading: number | null): HeaterFault | null {
    const { probe, onMs } = this.viewIn(view);
    if (probe !== this.#probe) this.forget();
    this.#probe = probe;
    if (this.#checks === null) {
      if (raw === null) return null;
      const trend = new Trend(raw);
      this.#checks = { trend, noRise: new NoRiseCheck(trend, this.vessel) };
      this.#sampledAt = nowMs;
      this.#onMs = onMs;
    }

    const seconds = Math.round((nowMs - this.#sampledAt) / 1000);
    if (seconds < 1) return null;
    const on = Math.min(1, Math.max(0, onMs - this.#onMs) / (1000 * seconds));
    this.#sampledAt += 1000 * seconds;
    this.#onMs = onMs;

    const { trend, noRise } = this.#checks;
    let fault: HeaterFault | null = null;
    for (let second = Math.min(seconds, KEPT_SECONDS); second > 0; second -= 1) {
      // After a late tick, the new reading belongs to the last of the seconds that went by.
      trend.add(second === 1 && raw !== null ? raw : trend.raw(0), on);
      if (reading !== null) fault = this.#judge(view, trend, noRise, reading);
    }
    return fault;
  }

  #judge(view: SafetyView, trend: Trend, noRise: NoRiseCheck, reading: number): HeaterFault | null {
    const { target, controlled, unheeded, boil } = this.viewIn(view);
    const excused = boil === 'awaited' ? trend.sinceChange < LONGEST_STILL_PLATEAU_SECONDS : boil === 'allowed';
    const boiling = excused && reading >= Math.min(LOWEST_BOIL, view.boilTemperature - 1);
    const shortfall = target === null ? Infinity : target - reading;
    // A heater that kettled does not regulate may have a thermostat of its own.
    const stalled = noRise.update(controlled ? shortfall : 0, view.tolerance ?? DEFAULT_TOLERANCE, boiling);
    this.#sinceLowered = (target ?? Infinity) < (this.#target ?? -Infinity) ? 0 : this.#sinceLowered + 1;
    this.#target = target;
    const excess = target === null || this.#sinceLowered < LOWERED_TARGET_SECONDS ? null : -shortfall;
    if (isDryFiring(trend)) return 'dry-fire';
    if (isHeatingUnasked(trend, excess)) return 'stuck-relay';
    return stalled || (unheeded && noRise.frozeWhileHeld) ? 'no-rise' : null;
  }
}

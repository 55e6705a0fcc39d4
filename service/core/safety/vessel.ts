import type { VesselDescription } from '../rig/description.js';
import type { Check, Moment } from './check.js';
import { DryFireCheck } from './dry-fire.js';
import { FlowCheck } from './flow.js';
import { HeatingRate } from './heating-rate.js';
import { NoRiseCheck } from './no-rise.js';
import { PowerLimitWatch } from './power-limit.js';
import { StuckRelayCheck } from './stuck-relay.js';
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
/** What comes from a tun may be as hot as its probe has lately read: °C more, and the °C a second by which that fades. */
const FROM_TUN = { pumped: { margin: 1, fade: 0.03 }, runOff: { margin: 3, fade: 0.003 } };
const PROBE_LAG_SECONDS = 30;

export type HeaterFault = Check['alarm'];

/** A tube is always in doubt while its pump is off, which is no second look. */
export const awaitsFlow = ({ needsFlow }: VesselDescription, view: SafetyView | null): boolean =>
  needsFlow && view?.pumping !== true;

interface Checks {
  trend: Trend;
  rate: HeatingRate;
  limit: PowerLimitWatch;
  /** The gravest first. */
  each: Check[];
}

/** Compares one vessel's readings with the heat that it was given. */
export class VesselWatch {
  /** The fault that is getting a second look. Its heat stays off meanwhile. */
  doubt: HeaterFault | null = null;
  /** How long that look has lasted. */
  doubtSeconds = 0;
  #checks: Checks | null = null;
  #probe: string | null = null;
  #session: string | null = null;
  #sampledAt = 0;
  #onMs = 0;
  #target: number | null = null;
  #sinceLowered = Infinity;
  #sincePouring = Infinity;
  #heatedInSession = false;
  #tunPeak = -Infinity;
  #sincePumped = Infinity;

  /** With `onPath`, the pump takes the mash through it. */
  constructor(
    readonly vessel: VesselDescription,
    readonly onPath: boolean,
  ) {}

  viewIn({ vessels }: SafetyView): VesselView {
    return vessels[this.vessel.name] as VesselView;
  }

  get trend(): Trend | undefined {
    return this.#checks?.trend;
  }

  get unseeing(): boolean {
    return this.#checks === null || this.#checks.trend.sinceChange > UNSEEING_SECONDS;
  }

  /** The limit on the power, if it has proved too low to get to the target. */
  get limitTooLow(): number | null {
    return this.#checks?.limit.tooLow ?? null;
  }

  forget(): void {
    this.#checks = this.doubt = null;
  }

  /** Whether the readings still show the fault. */
  shows(fault: 'dry-fire' | 'stuck-relay'): boolean {
    const own = fault === 'dry-fire' && this.vessel.needsFlow ? 'no-flow' : fault;
    return this.#checks?.each.some(({ alarm, persists }) => alarm === own && persists) ?? false;
  }

  /**
   * Trends are kept of the `raw` reading, so that a changed offset is no rise or fall. `tun` is the reading in a mash
   * tun that this vessel gets liquid from.
   */
  update(
    nowMs: number,
    view: SafetyView,
    raw: number | null,
    reading: number | null,
    tun: number | null,
  ): HeaterFault | null {
    const { probe, onMs, heaters, mostPower = 1 } = this.viewIn(view);
    if (probe !== this.#probe) this.forget();
    this.#probe = probe;
    if (this.#checks === null) {
      if (raw === null) return null;
      this.#checks = this.#startChecks(raw);
      this.#sampledAt = nowMs;
      this.#onMs = onMs;
    }
    const { trend, rate, limit, each } = this.#checks;
    if (view.session !== null && view.session !== this.#session) {
      [this.#session, this.#heatedInSession] = [view.session, false];
      rate.forget();
    }

    const seconds = Math.round((nowMs - this.#sampledAt) / 1000);
    if (seconds < 1) return null;
    const on = Math.min(1, Math.max(0, onMs - this.#onMs) / (1000 * seconds));
    this.#sampledAt += 1000 * seconds;
    this.#onMs = onMs;
    this.#heatedInSession ||= on > 0;

    let fault: HeaterFault | null = null;
    for (let second = Math.min(seconds, KEPT_SECONDS); second > 0; second -= 1) {
      // After a late tick, the new reading belongs to the last of the seconds that went by.
      trend.add(second === 1 && raw !== null ? raw : trend.raw(0), on);
      // A lost probe must not leave the contactor open for good, with no alarm to say why.
      if (reading === null && this.doubt === 'stuck-relay') this.doubt = null;
      if (reading === null) continue;
      if (mostPower > 0) rate.update(trend, mostPower, heaters.length);
      const moment = this.#moment(view, trend, reading, tun === null ? null : tun + trend.raw(0) - reading);
      this.doubt = null;
      for (const check of each) {
        const verdict = check.update(moment);
        if (verdict === 'fault') fault ??= check.alarm;
        else if (verdict === 'doubt') this.doubt ??= check.alarm;
      }
      const looks = this.doubt !== null && !awaitsFlow(this.vessel, view);
      this.doubtSeconds = looks ? this.doubtSeconds + 1 : 0;
      limit.update(trend, moment);
    }
    return fault;
  }

  #startChecks(first: number): Checks {
    const [trend, rate, limit] = [new Trend(first), new HeatingRate(), new PowerLimitWatch()];
    const runaway = this.vessel.needsFlow ? new FlowCheck(trend) : new DryFireCheck(trend, rate);
    return {
      trend,
      rate,
      limit,
      each: [new StuckRelayCheck(trend, rate), runaway, new NoRiseCheck(trend, rate, limit, this.vessel)],
    };
  }

  #moment(view: SafetyView, trend: Trend, reading: number, tun: number | null): Moment {
    const { target, aim, controlled, inUse, unheeded = false, boil, mostPower = 1 } = this.viewIn(view);
    const excused = boil === 'awaited' ? trend.sinceChange < LONGEST_STILL_PLATEAU_SECONDS : boil === 'allowed';
    const raisedBy =
      (target ?? Infinity) === (this.#target ?? Infinity) ? 0 : (target ?? Infinity) - (this.#target ?? Infinity);
    this.#target = target;
    this.#sinceLowered = raisedBy < 0 ? 0 : this.#sinceLowered + 1;
    this.#sincePouring = view.pouring ? 0 : this.#sincePouring + 1;
    const shortfall = (aim ?? target ?? Infinity) - reading;
    return {
      inUse,
      // A heater that kettled does not regulate may have a thermostat of its own.
      shortfall: controlled ? shortfall : 0,
      excess:
        target === null || this.#sinceLowered < LOWERED_TARGET_SECONDS ? null : Math.min(-shortfall, reading - target),
      raisedBy,
      tolerance: view.tolerance ?? DEFAULT_TOLERANCE,
      boiling: excused && reading >= Math.min(LOWEST_BOIL, view.boilTemperature - 1),
      unheeded,
      mostPower: mostPower > 0 ? mostPower : 1,
      sincePouring: this.#sincePouring,
      mashing: inUse && this.onPath && view.maltIn === true,
      onlyProbe: !view.path?.grain && !view.path?.wort && !this.vessel.needsFlow,
      pumping: view.pumping === true,
      fillsAt: this.#fillsAt(tun, view.pumping === true),
    };
  }

  /** A vessel off the mash path is filled from the tun once, before it is first heated. */
  #fillsAt(tun: number | null, pumping: boolean): number | null {
    const { margin, fade } = FROM_TUN[this.onPath ? 'pumped' : 'runOff'];
    this.#sincePumped = pumping ? 0 : this.#sincePumped + 1;
    this.#tunPeak = Math.max(this.#tunPeak - fade, tun ?? -Infinity);
    return tun !== null && (this.onPath ? this.#sincePumped < PROBE_LAG_SECONDS : !this.#heatedInSession)
      ? this.#tunPeak + margin
      : null;
  }
}

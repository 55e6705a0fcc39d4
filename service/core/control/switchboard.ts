// From duties to levels: pulses, the relays' minimum times, and the sharing of one supply between heaters.
import { OUTPUTS } from '../../api/types.js';
import type { Heater, Output, Vessel } from '../../api/types.js';
import { heatersOf } from '../rig/description.js';
import type { RigDescription, VesselDescription } from '../rig/description.js';
import type { RigStatus } from '../safety/inputs.js';
import type { Settings } from '../settings/schema.js';
import { Modulator } from './modulator.js';
import { byName } from './switching.js';
import type { Fitting, Fittings, Levels, Switch } from './switching.js';

/** A zero-crossing relay conducts for up to 10 ms after it is switched off; this is twice that. */
export const HEATER_GAP_MS = 20;

/** A share of full power for some of one vessel's heaters. */
export interface Duty {
  heaters: readonly Heater[];
  share: number | null;
  /** Of those heaters, one that stays on meanwhile, so that the share is of the others alone. */
  base?: Heater;
  /** The heaters that count as full power, where that is not simply those that pulse. */
  outOf?: readonly Heater[];
}

/** What is absent or null is off at once. 0 or false is off as soon as a relay's minimum time allows. */
export interface Orders {
  duties: Readonly<Partial<Record<Vessel, Duty>>>;
  switches: Readonly<Partial<Record<Exclude<Switch, Heater>, boolean | null>>>;
}

export const NO_ORDERS: Orders = { duties: {}, switches: {} };

export function minSwitchMs(heaters: readonly Heater[], fittings: Fittings): number {
  return heaters.reduce(
    (most, heater) => Math.max(most, fittings[heater]?.minOnMs ?? 0, fittings[heater]?.minOffMs ?? 0),
    0,
  );
}

interface Circuit {
  vessel: VesselDescription;
  modulator: Modulator;
  duty: Duty | undefined;
  /** Running total of its time at full power. */
  onMs: number;
}

export class Switchboard {
  readonly outputs: readonly Output[];
  readonly levels: Levels;
  /** Running totals of time on. */
  readonly onMs: Record<Output, number>;
  /** Goes up when a pump or valve switches. Heaters and the buzzer pulse too often for that to be news. */
  revision = 0;
  readonly #heaters: readonly Heater[];
  readonly #others: readonly Exclude<Switch, Heater>[];
  readonly #circuits: Circuit[];
  readonly #changedAt: Partial<Record<Switch, number>> = {};
  /** When each heater can be trusted to have stopped drawing power. */
  readonly #quietAt: Record<Heater, number>;
  #nowMs = 0;
  #retryAt = Infinity;

  constructor(
    rig: RigDescription,
    readonly fittings: Fittings,
  ) {
    const heaters: readonly Switch[] = (this.#heaters = heatersOf(rig));
    this.outputs = [...new Set([...OUTPUTS, ...this.#heaters])];
    const switches: Switch[] = [...this.outputs, 'contactor'];
    this.#others = switches.filter((name): name is Exclude<Switch, Heater> => !heaters.includes(name));
    this.#circuits = rig.vessels.map((vessel) => ({ vessel, modulator: new Modulator(), duty: undefined, onMs: 0 }));
    this.levels = byName(switches, () => false);
    this.onMs = byName(this.outputs, () => 0);
    this.#quietAt = byName(this.#heaters, () => 0);
  }

  heatedMs(name: Vessel): number {
    return (this.#circuits.find(({ vessel }) => vessel.name === name) as Circuit).onMs;
  }

  /** Whether these heaters may draw power together. Without a budget, only one vessel's may. */
  fitTogether(heaters: readonly Heater[], budgetWatts: number | null): boolean {
    if (budgetWatts === null)
      return this.#circuits.some(({ vessel }) => heaters.every((heater) => vessel.heaters.includes(heater)));
    return heaters.reduce((sum, heater) => sum + (this.fittings[heater]?.watts ?? Infinity), 0) <= budgetWatts;
  }

  /** The same power from two heaters with less of a swing: the largest that fits stays on, and only the other pulses. */
  onBase(heaters: readonly Heater[], share: number): Duty {
    const wanted = share * this.#watts(heaters);
    const bySize = [...heaters].sort((a, b) => this.#watts([b]) - this.#watts([a]));
    const base = bySize.find((heater) => this.#watts([heater]) <= wanted);
    const pulsed = base ? heaters.filter((heater) => heater !== base) : bySize.slice(-1);
    const rest = (wanted - this.#watts(base ? [base] : [])) / this.#watts(pulsed);
    return { heaters: base ? heaters : pulsed, share: Math.min(1, rest), base, outOf: heaters };
  }

  elapse(ms: number): void {
    this.#nowMs += ms;
    for (const output of this.outputs) if (this.levels[output]) this.onMs[output] += ms;
    for (const circuit of this.#circuits) {
      const on = this.#isOn(circuit);
      const outOf = circuit.duty?.outOf;
      circuit.onMs +=
        ms * (outOf ? this.#watts(outOf.filter((heater) => this.levels[heater])) / this.#watts(outOf) : Number(on));
      circuit.modulator.elapse(ms, on);
    }
  }

  update({ duties, switches }: Orders, { control, power }: Settings, reportedOn: RigStatus['reportedOn']): void {
    this.#retryAt = Infinity;
    const wanted: Heater[] = [];
    for (const circuit of this.#circuits) {
      const { heaters = [], share = null, base } = (circuit.duty = duties[circuit.vessel.name]) ?? {};
      const on = circuit.modulator.wantsOn(share ?? 0, control.windowMs, minSwitchMs(heaters, this.fittings));
      for (const heater of heaters)
        if (this.#allowed(heater, share === null ? null : on || heater === base)) wanted.push(heater);
    }
    this.#switchHeaters(wanted, power.budgetWatts, reportedOn);
    for (const name of this.#others) {
      if (this.#set(name, this.#allowed(name, switches[name] ?? null)) && name !== 'buzzer') this.revision += 1;
    }
  }

  msToNextChange(): number {
    let ms = this.#retryAt - this.#nowMs;
    for (const circuit of this.#circuits) ms = Math.min(ms, circuit.modulator.msToNextChange(this.#isOn(circuit)));
    return ms;
  }

  /** Whether the heaters that pulse are on. */
  #isOn({ vessel, duty }: Circuit): boolean {
    return vessel.heaters.some((heater) => this.levels[heater] && heater !== duty?.base);
  }

  /** A vessel's heaters whose watts are not all known count as equal. */
  #watts(heaters: readonly Heater[]): number {
    const known = (heater: Heater): boolean =>
      this.#circuits.every(
        ({ vessel }) =>
          !vessel.heaters.includes(heater) || vessel.heaters.every((other) => this.fittings[other]?.watts),
      );
    return heaters.reduce((sum, heater) => sum + (known(heater) ? Number(this.fittings[heater]?.watts) : 1), 0);
  }

  /** The level that an output can have now, given the one that is wanted. */
  #allowed(output: Switch, wanted: boolean | null): boolean {
    if (wanted === null || !this.fittings[output]) return false;
    return wanted !== this.levels[output] && this.#locked(output) ? !wanted : wanted;
  }

  #locked(output: Switch): boolean {
    const minimumMs = (this.fittings[output] as Fitting)[this.levels[output] ? 'minOnMs' : 'minOffMs'];
    return this.#isAhead((this.#changedAt[output] ?? -Infinity) + minimumMs);
  }

  /** Whether a moment is still to come; if so, the board asks to be updated then. */
  #isAhead(momentMs: number): boolean {
    if (momentMs <= this.#nowMs) return false;
    this.#retryAt = Math.min(this.#retryAt, momentMs);
    return true;
  }

  #switchHeaters(wanted: Heater[], budgetWatts: number | null, reportedOn: RigStatus['reportedOn']): void {
    // An earlier vessel comes first, but cannot cut short another relay's minimum time on.
    const holding = wanted.filter((heater) => this.levels[heater] && this.#locked(heater));
    const chosen: Heater[] = [];
    for (const heater of [...holding, ...wanted]) {
      if (!chosen.includes(heater) && this.fitTogether([...chosen, heater], budgetWatts)) chosen.push(heater);
    }
    for (const heater of this.#heaters) {
      const drew = this.levels[heater] || this.#quietAt[heater] === Infinity;
      if (!chosen.includes(heater)) this.#set(heater, false);
      if (this.levels[heater] || reportedOn[heater]) this.#quietAt[heater] = Infinity;
      else if (drew) this.#quietAt[heater] = this.#nowMs + HEATER_GAP_MS;
    }
    for (const heater of chosen) {
      if (this.levels[heater]) continue;
      const drawing = this.#heaters.filter(
        (other) => other === heater || this.levels[other] || this.#isAhead(this.#quietAt[other]),
      );
      this.#set(heater, this.fitTogether(drawing, budgetWatts));
    }
  }

  /** Returns whether that was a change. */
  #set(output: Switch, level: boolean): boolean {
    if (this.levels[output] === level) return false;
    this.levels[output] = level;
    this.#changedAt[output] = this.#nowMs;
    return true;
  }
}

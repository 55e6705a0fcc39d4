// From duties to levels: pulses, the relays' minimum times, and the sharing of one supply between heaters.
import { HEATERS, OUTPUTS } from '../../api/types.js';
import type { Heater, Output, Vessel } from '../../api/types.js';
import type { RigStatus } from '../safety/inputs.js';
import type { Elements, Settings } from '../settings/schema.js';
import { Modulator } from './modulator.js';
import { ALL_OFF } from './switching.js';
import type { Fitting, Fittings, Levels, Switch } from './switching.js';

/** A zero-crossing relay conducts for up to 10 ms after it is switched off; this is twice that. */
export const HEATER_GAP_MS = 20;

export const ELEMENT_HEATERS: Record<Elements, readonly Heater[]> = {
  primary: ['primary'],
  secondary: ['secondary'],
  both: ['primary', 'secondary'],
};

/** Null is off at once. 0 or false is off as soon as a relay's minimum time allows. */
export interface Demand {
  kettle: number | null;
  elements: Elements;
  sparge: number | null;
  pump: boolean | null;
  buzzer: boolean;
  contactor: boolean;
}

/** Whether these heaters may draw power together. */
export function fitTogether(heaters: readonly Heater[], fittings: Fittings, budgetWatts: number | null): boolean {
  if (budgetWatts === null) return heaters.length < 2 || !heaters.includes('sparge');
  return heaters.reduce((sum, heater) => sum + (fittings[heater]?.watts ?? Infinity), 0) <= budgetWatts;
}

export function minSwitchMs(heaters: readonly Heater[], fittings: Fittings): number {
  return heaters.reduce(
    (most, heater) => Math.max(most, fittings[heater]?.minOnMs ?? 0, fittings[heater]?.minOffMs ?? 0),
    0,
  );
}

export class Switchboard {
  readonly levels: Levels = { ...ALL_OFF };
  /** Running totals of time on. `kettle` counts while either element is. */
  readonly onMs: Record<Output | 'kettle', number> = {
    primary: 0,
    secondary: 0,
    sparge: 0,
    pump: 0,
    buzzer: 0,
    kettle: 0,
  };
  readonly #modulators: Record<Vessel, Modulator> = { kettle: new Modulator(), sparge: new Modulator() };
  readonly #changedAt: Partial<Record<Switch, number>> = {};
  /** When each heater can be trusted to have stopped drawing power. */
  readonly #quietAt: Record<Heater, number> = { primary: 0, secondary: 0, sparge: 0 };
  #nowMs = 0;
  #retryAt = Infinity;

  constructor(readonly fittings: Fittings) {}

  get #kettleOn(): boolean {
    return this.levels.primary || this.levels.secondary;
  }

  elapse(ms: number): void {
    this.#nowMs += ms;
    for (const output of OUTPUTS) if (this.levels[output]) this.onMs[output] += ms;
    if (this.#kettleOn) this.onMs.kettle += ms;
    this.#modulators.kettle.elapse(ms, this.#kettleOn);
    this.#modulators.sparge.elapse(ms, this.levels.sparge);
  }

  update(demand: Demand, { control, power }: Settings, reportedOn: RigStatus['reportedOn']): void {
    this.#retryAt = Infinity;
    const inUse = ELEMENT_HEATERS[demand.elements];
    const pulse = (vessel: Vessel, heaters: readonly Heater[]): boolean | null => {
      const on = this.#modulators[vessel].wantsOn(
        demand[vessel] ?? 0,
        control.windowMs,
        minSwitchMs(heaters, this.fittings),
      );
      return demand[vessel] === null ? null : on;
    };
    const [kettle, sparge] = [pulse('kettle', inUse), pulse('sparge', ['sparge'])];
    const wanted = HEATERS.filter((heater) =>
      this.#allowed(heater, heater === 'sparge' ? sparge : inUse.includes(heater) ? kettle : null),
    );
    this.#switchHeaters(wanted, power.budgetWatts, reportedOn);
    this.#set('pump', this.#allowed('pump', demand.pump));
    this.#set('buzzer', this.#allowed('buzzer', demand.buzzer || null));
    this.#set('contactor', this.#allowed('contactor', demand.contactor || null));
  }

  msToNextChange(): number {
    return Math.min(
      this.#retryAt - this.#nowMs,
      this.#modulators.kettle.msToNextChange(this.#kettleOn),
      this.#modulators.sparge.msToNextChange(this.levels.sparge),
    );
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
    // The kettle comes first, but cannot cut short another relay's minimum time on.
    const holding = wanted.filter((heater) => this.levels[heater] && this.#locked(heater));
    const chosen: Heater[] = [];
    for (const heater of [...holding, ...wanted]) {
      if (!chosen.includes(heater) && fitTogether([...chosen, heater], this.fittings, budgetWatts)) chosen.push(heater);
    }
    for (const heater of HEATERS) {
      const drew = this.levels[heater] || this.#quietAt[heater] === Infinity;
      if (!chosen.includes(heater)) this.#set(heater, false);
      if (this.levels[heater] || reportedOn[heater]) this.#quietAt[heater] = Infinity;
      else if (drew) this.#quietAt[heater] = this.#nowMs + HEATER_GAP_MS;
    }
    for (const heater of chosen) {
      if (this.levels[heater]) continue;
      const drawing = HEATERS.filter(
        (other) => other === heater || this.levels[other] || this.#isAhead(this.#quietAt[other]),
      );
      this.#set(heater, fitTogether(drawing, this.fittings, budgetWatts));
    }
  }

  #set(output: Switch, level: boolean): void {
    if (this.levels[output] === level) return;
    this.levels[output] = level;
    this.#changedAt[output] = this.#nowMs;
  }
}

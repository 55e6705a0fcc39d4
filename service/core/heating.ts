import type { Plan } from './brew/activity.js';
import { LOWEST_BOIL } from './brew/arrival.js';
import type { PumpDecision } from './control/pump.js';
import { ELEMENT_HEATERS, fitTogether, minSwitchMs } from './control/switchboard.js';
import type { Fittings } from './control/switching.js';
import type { Elements, Settings } from './settings/schema.js';
import { Thermostat } from './thermostat.js';

export interface HeatingMemory {
  kettle?: unknown;
  sparge?: unknown;
}

interface Situation {
  settings: Settings;
  probe: string;
  reading: number | null;
  allowed: boolean;
}

/** Turns a plan into a duty for each vessel. Null is off at once. */
export class Heating {
  readonly kettle: Thermostat;
  readonly sparge: Thermostat;
  #spargeCalls = false;

  constructor(
    readonly fittings: Fittings,
    memory: HeatingMemory = {},
  ) {
    this.kettle = new Thermostat(memory.kettle);
    this.sparge = new Thermostat(memory.sparge);
  }

  memory(): HeatingMemory {
    return { kettle: this.kettle.regulator.memory(), sparge: this.sparge.regulator.memory() };
  }

  forgetVolumes(): void {
    this.kettle.regulator.forgetVolume();
    this.sparge.regulator.forgetVolume();
  }

  /** Two elements that do not fit the budget together leave the work to the primary. */
  usable(elements: Elements, { power }: Settings): Elements {
    return elements === 'both' && !fitTogether(ELEMENT_HEATERS.both, this.fittings, power.budgetWatts)
      ? 'primary'
      : elements;
  }

  /** Null unless the watts of each of these elements are known. */
  watts(elements: Elements): number | null {
    return ELEMENT_HEATERS[elements].reduce((sum, heater) => sum + (this.fittings[heater]?.watts ?? NaN), 0) || null;
  }

  kettleDuty(
    { heat, target }: Plan,
    elements: Elements,
    { resting, lull }: PumpDecision,
    { settings, probe, reading, allowed }: Situation,
  ): number | null {
    const regulated = this.kettle.duty({
      reading,
      probe,
      elements,
      mixing: !resting,
      lull,
      target: allowed && heat === 'hold' ? target : null,
      boiling: heat === 'boil' || (reading ?? 0) >= Math.min(LOWEST_BOIL, settings.boil.temperature - 1),
      minSwitchSeconds: minSwitchMs(ELEMENT_HEATERS[elements], this.fittings) / 1000,
      control: settings.control,
    });
    if (!allowed || heat === 'off') return null;
    return heat === 'hold' ? regulated : heat === 'boil' ? settings.boil.power / 100 : heat;
  }

  spargeDuty({ settings, probe, reading, allowed }: Situation): number | null {
    const { controlled, temperature, band } = settings.sparge;
    const modelled = controlled && settings.control.method === 'model';
    const regulated = this.sparge.duty({
      reading,
      probe,
      target: allowed && modelled ? temperature : null,
      elements: 'primary',
      mixing: true,
      boiling: (reading ?? 0) >= LOWEST_BOIL,
      minSwitchSeconds: minSwitchMs(['sparge'], this.fittings) / 1000,
      control: settings.control,
    });
    if (!allowed) return null;
    if (!controlled) return 1;
    if (reading === null) return null;
    this.#spargeCalls = reading < temperature && (this.#spargeCalls || reading <= temperature - band);
    if (modelled) return reading < temperature + band ? regulated : 0;
    return Number(this.#spargeCalls);
  }
}
